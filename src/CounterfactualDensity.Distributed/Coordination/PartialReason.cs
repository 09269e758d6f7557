using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>Says why analyses failed. It reads the results, since an analysis can fail with no task failing.</summary>
internal static class PartialReason
{
    private const int MostCauses = 3;

    /// <summary>Null if none did.</summary>
    public static string? Of(StudyResults results)
    {
        var failures = (
            from analysis in results.Analyses
            from row in analysis.Estimates
            where StudyResults.IsFailure(row)
            select (Analysis: $"{analysis.Outcome}, {analysis.Subgroup}", row.Note)
        )
            .Distinct()
            .ToList();
        if (failures.Count == 0)
            return null;
        var count = Labels.Count(failures.DistinctBy(failure => failure.Analysis).Count(), "analysis", "analyses");
        var causes = failures.ToLookup(failure => failure.Note, failure => failure.Analysis);
        var more = causes.Count > MostCauses ? $" estimates.csv has {causes.Count - MostCauses} more causes." : "";
        return $"{count} failed, whole or in part. {string.Join(' ', causes.Take(MostCauses).Select(Describe))}{more}";
    }

    private static string Describe(IGrouping<string, string> cause) =>
        $"{cause.First()}{(cause.Count() > 1 ? $" and {cause.Count() - 1} more" : "")}: {cause.Key.TrimEnd('.')}.";
}
