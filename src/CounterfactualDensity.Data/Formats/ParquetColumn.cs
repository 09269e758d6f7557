using System.Globalization;
using System.Numerics;
using CounterfactualDensity.Data.Cells;
using Parquet.Data;
using Parquet.Schema;

namespace CounterfactualDensity.Data.Formats;

/// <summary>
/// Turns one column of a row group into cells, with the values that the same table would have as text.
/// </summary>
/// <param name="countText">Is told the length of each text before it is kept.</param>
internal sealed class ParquetColumn(DataField field, int rows, RawColumn column, Action<int> countText)
{
    private static readonly HashSet<Type> ReadableTypes =
    [
        typeof(double),
        typeof(float),
        typeof(decimal),
        typeof(long),
        typeof(ulong),
        typeof(int),
        typeof(uint),
        typeof(short),
        typeof(ushort),
        typeof(sbyte),
        typeof(byte),
        typeof(bool),
        typeof(DateTime),
        typeof(Guid),
        typeof(ReadOnlyMemory<char>),
        typeof(ReadOnlyMemory<byte>),
    ];

    /// <summary>
    /// Raw bytes count only where they are of varying length, as old writers store text; fixed ones may be
    /// half-precision numbers.
    /// </summary>
    public static bool IsReadable(Field field) =>
        field is DataField { MaxRepetitionLevel: 0 } data
        && ReadableTypes.Contains(data.ClrType)
        && (data.ClrType != typeof(ReadOnlyMemory<byte>) || data.SchemaElement?.Type == Parquet.Meta.Type.BYTE_ARRAY);

    public void Add(RawColumnData data)
    {
        var isAdded =
            Add<double>(data, column.AddNumber)
            || Add<float>(data, AddByDigits)
            || Add<decimal>(data, AddByDigits)
            || Add<long>(data, AddWhole)
            || Add<ulong>(data, AddWhole)
            || Add<int>(data, AddWhole)
            || Add<uint>(data, AddWhole)
            || Add<short>(data, AddWhole)
            || Add<ushort>(data, AddWhole)
            || Add<sbyte>(data, AddWhole)
            || Add<byte>(data, AddWhole)
            || Add<bool>(data, column.AddTruth)
            || Add<DateTime>(data, column.AddDate)
            || Add<Guid>(data, value => column.AddText(value.ToString()))
            || Add<ReadOnlyMemory<char>>(data, value => AddText(value.Span))
            || Add<ReadOnlyMemory<byte>>(data, value => AddText(Text.TextEncodings.DecodeUnmarked(value.Span)));
        if (!isAdded)
            throw new NotSupportedException("The column's values are not of the type that the schema names.");
    }

    /// <summary>The values come without gaps, and a row has one where its definition level is the highest.</summary>
    private bool Add<T>(RawColumnData data, Action<T> add)
        where T : struct
    {
        if (data is not RawColumnData<T> typed)
            return false;
        var values = typed.Values;
        var levels = field.MaxDefinitionLevel == 0 ? [] : typed.DefinitionLevels;
        if (field.MaxDefinitionLevel > 0 && levels.Length < rows)
            throw CutShort();
        var present = field.MaxDefinitionLevel == 0 ? rows : levels[..rows].Count(field.MaxDefinitionLevel);
        if (values.Length < present)
            throw CutShort();
        var next = 0;
        for (var row = 0; row < rows; row++)
        {
            if (field.MaxDefinitionLevel == 0 || levels[row] == field.MaxDefinitionLevel)
                add(values[next++]);
            else
                column.AddMissing();
        }

        return true;
    }

    private static InvalidDataException CutShort() => new("A column has fewer values than its rows need.");

    private void AddText(ReadOnlySpan<char> text)
    {
        countText(text.Length);
        column.AddText(text);
    }

    /// <summary>A cast would turn the float 0.1 into 0.10000000149.</summary>
    private void AddByDigits<T>(T value)
        where T : ISpanFormattable
    {
        Span<char> digits = stackalloc char[64];
        value.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture);
        column.AddNumber(double.Parse(digits[..length], CultureInfo.InvariantCulture));
    }

    /// <summary>Identifiers too long for a double stay text.</summary>
    private void AddWhole<T>(T value)
        where T : IBinaryInteger<T>
    {
        var number = double.CreateTruncating(value);
        if (Math.Abs(number) < 1e15)
            column.AddNumber(number);
        else
            column.AddText(value.ToString(null, CultureInfo.InvariantCulture));
    }
}
