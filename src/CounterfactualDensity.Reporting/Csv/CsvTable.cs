using System.Buffers;
using System.Globalization;
using System.Text;

namespace CounterfactualDensity.Reporting.Csv;

/// <summary>Builds an RFC 4180 file in which no text can act as a spreadsheet's formula.</summary>
internal sealed class CsvTable(string header)
{
    private const string FormulaStarts = "=+-@\uFF1D\uFF0B\uFF0D\uFF20";

    private static readonly SearchValues<char> Separators = SearchValues.Create(",;\"\t\r\n");

    private readonly StringBuilder _text = new(header + "\n");

    public CsvTable Text(string value)
    {
        var cell = IsFormula(value) ? "'" + value : value;
        var needsQuotes = cell.AsSpan().ContainsAny(Separators) || cell.AsSpan().Trim().Length != cell.Length;
        if (needsQuotes)
            _text.Append('"').Append(cell.Replace("\"", "\"\"")).Append('"');
        else
            _text.Append(cell);
        _text.Append(',');
        return this;
    }

    /// <summary>The shortest digits that read back as the same number; nothing when there is none.</summary>
    public CsvTable Number(double? value)
    {
        if (value is { } number && double.IsFinite(number))
            _text.Append((number + 0.0).ToString(CultureInfo.InvariantCulture));
        _text.Append(',');
        return this;
    }

    public void EndRow() => _text[^1] = '\n';

    /// <summary>
    /// UTF-8. Excel needs a byte-order mark to see that, and some other readers dislike one, so plain ASCII goes
    /// without.
    /// </summary>
    public byte[] ToBytes()
    {
        var text = _text.ToString();
        return Encoding.UTF8.GetBytes(Ascii.IsValid(text) ? text : "\uFEFF" + text);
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
