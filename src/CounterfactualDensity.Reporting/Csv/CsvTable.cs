using System.Buffers;
using System.Globalization;
using System.Text;

namespace CounterfactualDensity.Reporting.Csv;

/// <summary>Builds an RFC 4180 file in which no text can act as a spreadsheet's formula.</summary>
internal sealed class CsvTable
{
    private const string FormulaStarts = "=+-@\uFF1D\uFF0B\uFF0D\uFF20";
    private const int LongestNumber = 32;

    private static readonly SearchValues<char> Separators = SearchValues.Create(",;\"\t\r\n");

    /// <summary>Null while the rows are only searched for text that is not ASCII.</summary>
    private readonly ArrayBufferWriter<byte>? _bytes;
    private bool _isAscii = true;
    private bool _isInRow;

    private CsvTable(ArrayBufferWriter<byte>? bytes) => _bytes = bytes;

    /// <summary>
    /// UTF-8. Excel needs a byte-order mark to see that, and some other readers dislike one, so plain ASCII goes
    /// without.
    /// </summary>
    public static void Write<T>(
        Stream file,
        string header,
        IReadOnlyList<T> items,
        int threads,
        Action<CsvTable, T> addRows
    )
    {
        var search = new CsvTable(null);
        foreach (var item in items)
            addRows(search, item);
        file.Write(Encoding.UTF8.GetBytes($"{(search._isAscii ? "" : "\uFEFF")}{header}\n"));
        Pieces.Write(items, threads, Render, piece => file.Write(piece));

        byte[] Render(T item)
        {
            var bytes = new ArrayBufferWriter<byte>();
            addRows(new CsvTable(bytes), item);
            return bytes.WrittenSpan.ToArray();
        }
    }

    public CsvTable Text(string value)
    {
        _isAscii &= Ascii.IsValid(value);
        if (NextCell() is not { } bytes)
            return this;
        var cell = IsFormula(value) ? "'" + value : value;
        var needsQuotes = cell.AsSpan().ContainsAny(Separators) || cell.AsSpan().Trim().Length != cell.Length;
        Encoding.UTF8.GetBytes(needsQuotes ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell, bytes);
        return this;
    }

    /// <summary>The shortest digits that read back as the same number; nothing when there is none.</summary>
    public CsvTable Number(double? value)
    {
        if (NextCell() is not { } bytes || value is not { } number || !double.IsFinite(number))
            return this;
        (number + 0.0).TryFormat(bytes.GetSpan(LongestNumber), out var length, default, CultureInfo.InvariantCulture);
        bytes.Advance(length);
        return this;
    }

    public void EndRow()
    {
        _bytes?.Write("\n"u8);
        _isInRow = false;
    }

    private ArrayBufferWriter<byte>? NextCell()
    {
        if (_isInRow)
            _bytes?.Write(","u8);
        _isInRow = true;
        return _bytes;
    }

    /// <summary>
    /// A number such as -1, and a lone sign as in a receptor's status, compute nothing and keep their spelling.
    /// </summary>
    private static bool IsFormula(string value)
    {
        var text = value.AsSpan().Trim();
        if (text.IsEmpty || !FormulaStarts.Contains(text[0]) || text is "+" or "-")
            return false;
        return !(
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number)
        );
    }
}
