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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddText(ReadOnlySpan<byte> text)
    {
        text = CellText.Trim(text);
        cells.AddText(missing.Matches(text) ? default : text);
    }

    public void AddText(string text) => AddText(Encoding.UTF8.GetBytes(text));

    public void AddMissing() => cells.AddText(default);

    public void AddNumber(double value)
    {
        if (double.IsNaN(value) || missing.Matches(value)) AddMissing();
        else cells.AddValue(CellKind.Number, value);
    }

    public void AddDate(DateTime date) => cells.AddValue(CellKind.Date, DateText.Days(date));
}
