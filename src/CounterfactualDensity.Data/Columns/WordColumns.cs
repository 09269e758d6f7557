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
        if (spellings.Count > Spellings.Few)
            return null;
        var answers = spellings
            .Texts.Select(text => IsMissing(column, text) ? double.NaN : Answer(column, text))
            .ToList();
        if (!answers.Contains(null))
            return Coded(column, spellings, [.. answers.Select(answer => answer!.Value)]);

        // The codes of Yes, No and Refused would pass for numbers.
        if (column.ValueLabels is not null && answers.Contains(0) && answers.Contains(1))
        {
            throw table.Fault(
                column,
                spellings.FirstRow(answers.IndexOf(null)),
                "this cell is neither Yes nor No, as others are labelled. "
                    + "List its code or label under data: missing_in, or give the outcome's levels."
            );
        }

        return null;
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
            var isMissing = IsMissing(column, text);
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

    private static bool IsMissing(RawColumn column, string text) =>
        NumberParser.Typed(text) is { } number && column.Missing.Matches(number);

    // A label may repeat its code, as in "1. Yes". In a labelled column, a bare 1 or 0 is only a code.
    private static double? Answer(RawColumn column, string text) =>
        OutcomeWords.YesOrNo(
            column.ValueLabels is null ? text : column.Labelled(text).TrimStart("0123456789.:=-()[] ".ToCharArray())
        );

    private TableColumn Coded(RawColumn column, Spellings spellings, double[] codes) =>
        new(column, ColumnType.Number, table.Rows, () => spellings.Reader(column, codes));
}
