using System.Globalization;
using CounterfactualDensity.Data.Formats.Statistical;

namespace CounterfactualDensity.Data.Formats.Stata;

/// <summary>The storage types, under the codes that formats 117 and later give them.</summary>
internal enum StataType
{
    Text,
    StrL = 32768,
    Double = 65526,
    Float = 65527,
    Long = 65528,
    Int = 65529,
    Byte = 65530,
}

/// <param name="Offset">Of its field in a row.</param>
/// <param name="LabelName">The name of its value labels, or empty.</param>
internal sealed record StataVariable(
    string Name,
    StataType Type,
    int Offset,
    int Width,
    TimeScale? Scale,
    string LabelName
)
{
    /// <summary>In each type, the values above the largest stand for . and for .a to .z.</summary>
    public const int LargestLong = 2_147_483_620;

    private const int LargestByte = 100;
    private const int LargestInt = 32_740;
    private const float MissingFloat = 1.7014118E+38f;
    private const double MissingDouble = 8.98846567431158E+307;

    /// <summary>Weeks, months, quarters and years (%tw, %tm, %tq, %th, %ty) stay the counts that they are.</summary>
    public static TimeScale? ScaleOf(string format) =>
        format.TrimStart('%').TrimStart('-') switch
        {
            ['d', ..] or ['t', 'd', ..] => TimeScale.DaysSince1960,
            ['t', 'c' or 'C', .. var shown] when IsClockOnly(shown) => TimeScale.Milliseconds,
            ['t', 'c', ..] => TimeScale.MillisecondsSince1960,
            ['t', 'C', ..] => TimeScale.MillisecondsSince1960 with { CountsLeapSeconds = true },
            _ => null,
        };

    /// <summary>NaN if it is missing.</summary>
    public double Number(ReadOnlySpan<byte> row, ByteOrder order)
    {
        var bits = order.Unsigned(row, Offset, Width);
        return Type switch
        {
            StataType.Byte when (sbyte)bits <= LargestByte => (sbyte)bits,
            StataType.Int when (short)bits <= LargestInt => (short)bits,
            StataType.Long when (int)bits <= LargestLong => (int)bits,
            StataType.Float when BitConverter.Int32BitsToSingle((int)bits) is < MissingFloat and var single => ByDigits(
                single
            ),
            StataType.Double when BitConverter.Int64BitsToDouble(bits) is < MissingDouble and var value => value,
            _ => double.NaN,
        };
    }

    /// <summary>
    /// A cast would turn the float 0.1 into 0.10000000149. A whole number may be a code, and is kept.
    /// </summary>
    private static double ByDigits(float value)
    {
        if (!float.IsFinite(value) || float.IsInteger(value))
            return value;
        Span<char> digits = stackalloc char[32];
        value.TryFormat(digits, out var length, provider: CultureInfo.InvariantCulture);
        return double.Parse(digits[..length], CultureInfo.InvariantCulture);
    }

    private static bool IsClockOnly(string shown) => shown.Length > 0 && shown.All("HhMmSsAaPp:._!+".Contains);
}
