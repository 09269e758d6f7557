using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Pipeline.Drafting;

/// <summary>What a draft makes of an outcome in words.</summary>
internal static class WordOutcome
{
    public static bool IsYesOrNo(TableColumn column) => IsShortList(column) && OutcomeWords.AreYesOrNo(column.Levels);

    /// <summary>Whether the order of its levels is known from their words.</summary>
    public static bool IsOrdered(TableColumn column) => IsYesOrNo(column) || Ordered(column) is not null;

    public static bool IsShortList(TableColumn column) =>
        column.Type == ColumnType.Category && column.Levels.Count <= ColumnSketch.Many;

    /// <summary>Its levels from lowest to highest, or null if that is not known.</summary>
    public static IReadOnlyList<string>? Ordered(TableColumn column) =>
        IsShortList(column) ? OutcomeWords.InUsualOrder(column.Levels) : null;
}
