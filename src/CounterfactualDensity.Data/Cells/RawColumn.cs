using System.Runtime.CompilerServices;
using System.Text;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Cells;

/// <summary>A column's cells, trimmed and with missing values marked, but not yet typed.</summary>
/// <param name="index">Its place among the file's columns.</param>
internal sealed class RawColumn(string name, int index, CellStore cells, MissingCodes missing)
{
    public string Name => name;

    public int Index => index;

    public CellStore Cells => cells;

    /// <summary>
    /// The label that the file gives to each code, if any. A number's key is its <see cref="NumberParser.Canonical"/>
    /// form, and a text's is the text, trimmed.
    /// </summary>
    public IReadOnlyDictionary<string, string>? ValueLabels { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddText(ReadOnlySpan<byte> text)
    {
        text = CellText.Trim(text);
        cells.AddText(missing.Matches(text) ? default : text);
    }

    public void AddText(ReadOnlySpan<char> text)
    {
        const int Short = 64;
        var bytes = text.Length <= Short ? stackalloc byte[3 * Short] : new byte[Encoding.UTF8.GetByteCount(text)];
        if (bytes.Length > DataLimits.FieldBytes)
        {
            throw new InputException(
                $"The column {Names.Quote(name)} has a value longer than {DataLimits.FieldBytes >> 20} MB, "
                    + "which is the limit. Leave the column out."
            );
        }

        AddText(bytes[..Encoding.UTF8.GetBytes(text, bytes)]);
    }

    public void AddTruth(bool truth) => cells.AddText(truth ? "TRUE"u8 : "FALSE"u8);

    public void AddMissing() => cells.AddText(default);

    public void AddNumber(double value)
    {
        if (double.IsNaN(value) || missing.Matches(value))
            AddMissing();
        else
            cells.AddValue(CellKind.Number, value);
    }

    public void AddDate(DateTime date) => cells.AddValue(CellKind.Date, DateText.Days(date));
}
