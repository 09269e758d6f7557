using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Text.Unicode;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Text;
using ParquetSharp;

namespace CounterfactualDensity.Data.Formats;

/// <summary>Turns Parquet's stored values into the cells that the same table would have as text.</summary>
internal sealed class ParquetCells(ParquetField source, RawColumn column)
{
    private const long SecondsInDay = 86_400;
    private const long JulianDayOf1970 = 2_440_588;

    /// <summary>Up to this, whole numbers and powers of ten are exact, so their quotient rounds rightly.</summary>
    private const long ExactBelow = 1_000_000_000_000_000;
    private const int ExactDigits = 15;

    /// <summary>Far past any database's precision. Writing out a longer number takes quadratic time.</summary>
    private const int LongestDecimalBytes = 512;

    private readonly double _divisor = Math.Pow(10, source.Scale);

    public ParquetField Field => source;

    public RawColumn Column => column;

    public void AddInt32(int value)
    {
        if (source.Kind == ParquetKind.Unsigned)
            column.AddNumber((uint)value);
        else if (source.Kind != ParquetKind.Date)
            AddInt64(value);
        else if (value is int.MaxValue or <= -int.MaxValue)
            AddInfinity(value);
        else
            column.Cells.AddValue(CellKind.Date, value);
    }

    public void AddInt64(long value)
    {
        if (source.Kind == ParquetKind.Timestamp)
            AddTimestamp(value);
        else if (source.Kind == ParquetKind.Time)
            column.AddNumber(value / (double)(SecondsInDay * source.UnitsInSecond));
        else if (source.Kind == ParquetKind.Unsigned)
            AddScaled((ulong)value);
        else
            AddScaled(value);
    }

    /// <summary>
    /// Nanoseconds of the day, and then the Julian day. Spark lets its microseconds overflow on the way to this form,
    /// and the same overflow brings them back.
    /// </summary>
    public void AddInt96(Int96 value)
    {
        var nanoseconds = ((long)value.B << 32) | (uint)value.A;
        AddTimestamp(unchecked((value.C - JulianDayOf1970) * SecondsInDay * 1_000_000 + nanoseconds / 1000));
    }

    /// <summary>A cast would turn the float 0.1 into 0.10000000149.</summary>
    public void AddFloat(float value)
    {
        Span<char> digits = stackalloc char[32];
        value.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture);
        column.AddNumber(double.Parse(digits[..length], CultureInfo.InvariantCulture));
    }

    public void AddBytes(ReadOnlySpan<byte> bytes)
    {
        switch (source.Kind)
        {
            case ParquetKind.Decimal when bytes.Length is 0 or > LongestDecimalBytes:
                throw new InvalidDataException("A decimal has an impossible length.");
            case ParquetKind.Decimal:
                AddScaled(new BigInteger(bytes, isBigEndian: true));
                break;
            case ParquetKind.Half:
                column.AddNumber((double)BinaryPrimitives.ReadHalfLittleEndian(bytes));
                break;
            case ParquetKind.Uuid:
                column.AddText(new Guid(bytes, bigEndian: true).ToString());
                break;
            default:
                AddText(bytes);
                break;
        }
    }

    /// <summary>Long text takes the slower way too, which holds it to the limit on a field.</summary>
    private void AddText(ReadOnlySpan<byte> text)
    {
        if (text.Length <= DataLimits.FieldBytes && Utf8.IsValid(text))
            column.AddText(text);
        else
            column.AddText(TextEncodings.DecodeUnmarked(text));
    }

    /// <summary>A whole number, or a decimal's digits. Identifiers too long for a double stay text.</summary>
    private void AddScaled<T>(T digits)
        where T : IBinaryInteger<T>
    {
        var number = double.CreateSaturating(digits);
        if (Math.Abs(number) < ExactBelow && source.Scale <= ExactDigits)
        {
            column.AddNumber(number / _divisor);
            return;
        }

        var text = digits.ToString(null, CultureInfo.InvariantCulture);
        if (source.Scale == 0)
            column.AddText(text);
        else
            column.AddNumber(double.Parse($"{text}E-{source.Scale}", CultureInfo.InvariantCulture));
    }

    /// <summary>Days since 1970, summed as for a date in text so that both round alike.</summary>
    private void AddTimestamp(long units)
    {
        if (units is long.MaxValue or <= -long.MaxValue)
        {
            AddInfinity(units);
            return;
        }

        var unitsInDay = SecondsInDay * source.UnitsInSecond;
        var day = Math.DivRem(units, unitsInDay, out var rest);
        if (rest < 0)
        {
            day--;
            rest += unitsInDay;
        }

        column.Cells.AddValue(CellKind.Date, day + rest / (double)source.UnitsInSecond / SecondsInDay);
    }

    /// <summary>Databases write the date 'infinity' as the type's extreme, which must not pass for a day.</summary>
    private void AddInfinity(long sign) => column.AddText(sign < 0 ? "-infinity"u8 : "infinity"u8);
}
