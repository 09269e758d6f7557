using System.Globalization;
using System.Text;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Columns;

/// <summary>Finds the levels of columns of text or codes.</summary>
internal sealed class CategoryColumns(RawTable table, DecimalMarks marks, Func<RawColumn, Spellings> spellingsOf)
{
    // More kinds of letter after a number than this make it a code.
    private const int MostUnits = 3;

    private long _levelsInAll;
    private long _charactersInAll;

    public TableColumn Declared(RawColumn column, ColumnProfile profile)
    {
        var spellings = spellingsOf(column);
        return Build(column, profile, spellings);
    }

    /// <summary>
    /// A category or an identifier; null if it is a column of measurements after all, most of whose cells hold a word
    /// such as "unknown".
    /// </summary>
    public TableColumn? Automatic(RawColumn column, ColumnProfile profile)
    {
        var spellings = spellingsOf(column);
        if (spellings.Count > Spellings.Few)
        {
            var numbers = spellings.Texts.Count(NumberParser.IsNumber);
            if (numbers > 0.8 * spellings.Count)
                return null;
            var byUnit = spellings
                .Texts.CountBy(UnitAfterNumber)
                .Where(unit => unit.Key.Length > 0)
                .Select(unit => unit.Value);
            if (numbers + byUnit.OrderDescending().Take(MostUnits).Sum() > 0.8 * spellings.Count)
            {
                throw table.Fault(
                    column,
                    profile.Words.FirstRow,
                    "the column seems to hold numbers followed by a unit, "
                        + "but not by the same known one. "
                        + "Give it one unit or, if they are codes, list the column under categorical."
                );
            }

            if (spellings.Count > 0.9 * spellings.CellsSeen)
                return IdentifierColumns.Of(column, table);
        }

        return Build(column, profile, spellings);
    }

    private static string UnitAfterNumber(string text)
    {
        var unit = text.AsSpan().TrimStart("0123456789.,- ");
        return unit.Length < text.Length && unit.Length > 0 && char.IsLetter(unit[0]) ? unit.ToString() : "";
    }

    private TableColumn Build(RawColumn column, ColumnProfile profile, Spellings spellings)
    {
        CheckLimits(column, spellings);
        var texts = spellings.Texts;
        var values = table.IsText(column) ? null : Values(column, profile, spellings);
        var representatives = values is null ? SameLevels.Representatives(spellings) : null;
        var order = new List<int>();
        for (var index = 0; index < texts.Count; index++)
        {
            if (values is null ? representatives![index] == index : !double.IsNaN(values[index]))
                order.Add(index);
        }

        order.Sort(
            (first, second) =>
                values is not null && values[first] != values[second]
                    ? values[first].CompareTo(values[second])
                    : string.CompareOrdinal(texts[first], texts[second])
        );

        var levels = new List<string>();
        var codes = new double[texts.Count];
        Array.Fill(codes, double.NaN);
        for (var rank = 0; rank < order.Count; rank++)
        {
            var index = order[rank];
            var isNew = rank == 0 || values is null || values[index] != values[order[rank - 1]];
            if (isNew)
                levels.Add(values is null || profile.Truths.Any ? texts[index] : Label(texts[index], values[index]));
            codes[index] = levels.Count - 1;
        }

        for (var index = 0; representatives is not null && index < codes.Length; index++)
            codes[index] = codes[representatives[index]];
        return new TableColumn(column, ColumnType.Category, table.Rows, () => spellings.Reader(column, codes))
        {
            Levels = column.ValueLabels is null ? levels : Labelled(column, levels),
            Codes = column.ValueLabels is null ? [] : levels,
            Notices =
                values is not null && !profile.Truths.Any && levels.Count < order.Count ? [MergedNumbers(column)] : [],
        };
    }

    private static string MergedNumbers(RawColumn column) =>
        $"Column {Names.Quote(column.Name)} has codes that are the same number written in different ways, "
        + "as 250.0 and 250.00 are, and each number is one level. To keep them apart, list it under data: as_text.";

    /// <summary>Two codes with one label stay two levels, so each keeps its code beside it.</summary>
    private static List<string> Labelled(RawColumn column, List<string> codes)
    {
        var uses = codes.CountBy(column.Labelled, StringComparer.Ordinal).ToDictionary();
        return codes.ConvertAll(code =>
            uses[column.Labelled(code)] > 1 ? $"{column.Labelled(code)} ({code})" : column.Labelled(code)
        );
    }

    /// <summary>
    /// Each spelling's number, NaN for a missing code; null unless all are numbers, or all true or false.
    /// </summary>
    private double[]? Values(RawColumn column, ColumnProfile profile, Spellings spellings)
    {
        var areTruths = profile.Truths.Any && profile.Truths.Count == profile.Present;
        if (
            !areTruths
            && (profile.Numbers.Count < profile.Present || profile.OtherUnit.Any || profile[NumberShape.Infinite].Any)
        )
            return null;

        // Codes such as 1,2 and 1.5 side by side are text, not numbers at fault.
        if (profile[NumberShape.Point].Any && profile[NumberShape.Comma].Any)
            return null;
        var mark = marks.Of(column);
        var values = new double[spellings.Count];
        for (var index = 0; index < values.Length; index++)
        {
            var text = Encoding.UTF8.GetBytes(spellings.Texts[index]);
            if (IsLongCode(text))
                return null;
            values[index] = areTruths
                ? CellText.Truth(text) ?? double.NaN
                : NumberParser.Value(text, spellings.IsStoredNumber(index) ? '.' : mark);
            if (!areTruths && column.Missing.Matches(values[index]))
                values[index] = double.NaN;
        }

        return values;
    }

    /// <summary>A double would merge neighbouring codes of this many digits, and 1E2 with 10E1.</summary>
    private static bool IsLongCode(ReadOnlySpan<byte> text) =>
        (text.Length > NumberParser.ExactDigits || text.ContainsAny((byte)'e', (byte)'E'))
        && !text.ContainsAny(".,+-"u8)
        && char.IsAsciiDigit((char)text[0]);

    /// <summary>
    /// 1.0 and 1,0 are labelled 1, so that results do not depend on the dialect. 007 and 5% stay as they are.
    /// </summary>
    private static string Label(string text, double value)
    {
        var isPadded = text.Length > 1 && text[0] == '0' && char.IsAsciiDigit(text[1]);
        var hasUnit = text.Any(character =>
            character == '%' || char.GetUnicodeCategory(character) == UnicodeCategory.CurrencySymbol
        );
        return isPadded || hasUnit ? text : NumberParser.Canonical(value);
    }

    private void CheckLimits(RawColumn column, Spellings spellings)
    {
        const string Advice = "Group its values, or leave the column out.";
        var name = $"{table.File}, column {Names.Quote(column.Name)}";
        if (spellings.Count > DataLimits.Levels)
            throw new InputException(
                $"{name}: it has more than {DataLimits.Text(DataLimits.Levels)} categories, "
                    + $"which is the limit. {Advice}"
            );
        if (
            _levelsInAll + spellings.Count > DataLimits.LevelsInAll
            || _charactersInAll + spellings.Characters > DataLimits.LevelCharactersInAll
        )
        {
            throw new InputException(
                $"{name}: with it the study's columns pass the limit of "
                    + $"{DataLimits.Text(DataLimits.LevelsInAll)} categories, "
                    + $"or {DataLimits.Text(DataLimits.LevelCharactersInAll)} characters in their names. {Advice}"
            );
        }

        _levelsInAll += spellings.Count;
        _charactersInAll += spellings.Characters;
    }
}
