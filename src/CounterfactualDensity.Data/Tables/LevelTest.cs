using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Values;
using static System.FormattableString;

namespace CounterfactualDensity.Data.Tables;

/// <summary>
/// Finds the rows at a test's levels. Each must be one that the column has, or a slip would drop rows.
/// </summary>
internal static class LevelTest
{
    public static bool[] Passes(RowTest test, RawColumn raw, ColumnTyping typing, List<string> notices)
    {
        var column = typing.Type(raw, ColumnReading.Category);
        var stated = test.Levels!;
        var isKept = new bool[column.Levels.Count];
        foreach (var (index, level) in stated.Index())
        {
            var found = Find(column, level, typing.IsText(raw));
            if (found is not [var only])
                throw new InputException(Problem(test, index, column.Levels, found.Count));
            isKept[only] = true;
        }

        string[] dropped = [.. column.Levels.Where((_, level) => !isKept[level])];
        notices.AddRange(column.Notices);
        if (!typing.IsText(raw) && stated.Any(level => Names.FindAll(dropped, level).Count > 0))
        {
            notices.Add(
                $"Column {Names.Quote(column.Name)} has a level that differs from one under where only in case, "
                    + "or in how a number is written. Its rows are left out. To keep them, list it too."
            );
        }

        if (LooksLikeRange(stated, dropped))
        {
            notices.Add(
                $"where keeps only the two values of {Names.Quote(column.Name)} that it lists, and none between. "
                    + "For a range, write {min: ..., max: ...}."
            );
        }

        return Array.ConvertAll(column.Load(), level => !double.IsNaN(level) && isKept[(int)level]);
    }

    /// <summary>By its name or value label, else by its code, else as another word for true or false.</summary>
    public static List<int> Find(TableColumn column, string level, bool countsAsWritten)
    {
        var levels = column.Levels;
        var found = Names.FindAll(levels, level);
        if (found.Count == 0)
            found = Names.FindAll(column.Codes, level);
        if (countsAsWritten && NumberParser.IsNumber(level))
            found.RemoveAll(index => !Names.Same(levels[index], level));
        if (found.Count > 0 || OutcomeWords.YesOrNo(level) is not { } truth)
            return found;

        var areTruths = levels.All(own => own is "0" or "1" || bool.TryParse(own, out _));
        return
        [
            .. Enumerable.Range(0, levels.Count).Where(own => areTruths && OutcomeWords.YesOrNo(levels[own]) == truth),
        ];
    }

    private static string Problem(RowTest test, int index, IReadOnlyList<string> levels, int matches)
    {
        var which = test.Levels!.Count == 1 ? "its value" : Invariant($"value {index + 1} of its list");
        if (matches > 1)
            return $"{test.Subject()}: {which} fits several levels of the column. Write it exactly as the data does.";
        var advice =
            levels.Count == 0 ? "The column is blank in every row."
            : levels.All(NumberParser.IsNumber) ? "The column holds numbers. For a range, write {min: 18, max: 89}."
            : Names.Nearest(levels, test.Levels[index]) is not null ? "A level is spelt much like it: check for a slip."
            : "Write it as the data does, or remove it.";
        return $"{test.Subject()}: {which} is in no row of the column. {advice}";
    }

    private static bool LooksLikeRange(IReadOnlyList<string> stated, string[] dropped) =>
        stated.Select(NumberParser.Typed).ToArray() is [{ } low, { } high]
        && dropped.Length > Spellings.Few
        && dropped.Select(NumberParser.Typed).Any(value => value > low && value < high);
}
