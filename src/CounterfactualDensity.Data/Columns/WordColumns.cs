using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Columns;

/// <summary>Turns an outcome in words into numbers.</summary>
internal sealed class WordColumns(RawTable table)
{
    /// <summary>Yes is 1 and No is 0, in the cells or in their value labels. Null if any is neither.</summary>
    public TableColumn? YesOrNo(RawColumn column)
    {
        var spellings = Spellings.Of(column.Cells, most: Spellings.Few);
        var words = spellings.Texts.Select(column.Labelled).ToList();
        if (spellings.Count > Spellings.Few || !OutcomeWords.AreYesOrNo(words))
            return null;
        return Coded(column, spellings, [.. words.Select(word => (double)OutcomeWords.YesOrNo(word)!)]);
    }

    /// <summary>Each cell's place among the levels, from 0. A level may be a cell's text or its value label.</summary>
    public TableColumn Ordered(RawColumn column, IReadOnlyList<string> levels)
    {
        var spellings = Spellings.Of(column.Cells);
        var codes = new double[spellings.Count];
        foreach (var (index, text) in spellings.Texts.Index())
        {
            var place = Names.Find(levels, column.Labelled(text)) is >= 0 and var byLabel
                ? byLabel
                : Names.Find(levels, text);
            var isMissing = NumberParser.Typed(text) is { } number && column.Missing.Matches(number);
            if (place < 0 && !isMissing)
            {
                throw table.Fault(
                    column,
                    spellings.FirstRow(index),
                    "this cell is none of the outcome's levels. Add it to levels, "
                        + "or if it means a missing value, to data: missing_in."
                );
            }

            codes[index] = isMissing ? double.NaN : place;
        }

        return Coded(column, spellings, codes);
    }

    private TableColumn Coded(RawColumn column, Spellings spellings, double[] codes) =>
        new(column, ColumnType.Number, table.Rows, values => spellings.Load(column.Cells, codes, values));
}
