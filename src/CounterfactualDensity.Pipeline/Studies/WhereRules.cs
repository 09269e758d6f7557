using CounterfactualDensity.Data.Tables;

namespace CounterfactualDensity.Pipeline.Studies;

/// <summary>What the tests under <c>where:</c> must satisfy whatever the data holds.</summary>
internal static class WhereRules
{
    public static void Check(IReadOnlyList<RowTest> tests, RuleList broken)
    {
        broken.AtMost("where", tests.Count, StudyLimits.RowTests);
        foreach (var test in tests)
        {
            var path = $"where.{test.Column}";
            broken.AtMost(path, test.Levels?.Count ?? 0, StudyLimits.LevelsInRowTest);
            if (Problem(test) is { } problem)
                broken.Add(path, $"{test.Subject()}: {problem}");
        }
    }

    private static string? Problem(RowTest test) =>
        test switch
        {
            _ when string.IsNullOrWhiteSpace(test.Column) => "the column's name is empty. Fill it in, or remove it.",
            { Levels: [] } or { Levels: null, Min: null, Max: null } =>
                "it needs the levels to keep, as in [north, south], or a range, as in {min: 18, max: 89}.",
            { Min: { } min, Max: { } max } when min.IsDate != max.IsDate =>
                "min and max must both be numbers, or both be dates.",
            { Min: { } min, Max: { } max } when min.Value > max.Value => "min is above max, so no row could pass.",
            _ => null,
        };
}
