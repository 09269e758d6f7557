using CounterfactualDensity.Influence;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Wording;

/// <summary>Whom a study's estimates describe.</summary>
internal static class PopulationWords
{
    public static bool IsEveryone(StudyResults results) => results.Population == "all";

    /// <summary>It completes "The estimates describe".</summary>
    public static string Whom(StudyResults results) =>
        results.Population switch
        {
            "all" => "everyone analysed",
            "treated" => $"the treated: the people with {results.Treatment} = {results.PopulationArm}",
            "overlap" =>
                "the overlap population: people count the more, the nearer their chances of the arms are to equal",
            "trimmed" => "the trimmed population: the people whose fitted chance of every arm is above "
                + NumberText.Short(Population.TrimmingLimit(results.Arms.Count)),
            var other => "the population " + other,
        };

    /// <summary>The sentence that says whom the estimates describe, and how many rows trimming leaves out.</summary>
    public static string Sentence(StudyResults results) =>
        $"The estimates describe {Whom(results)}."
        + (
            results.Flow?.FirstOrDefault(step => step.Stage == FlowStage.Trimmed) is { Rows: { } rows }
                ? $" That leaves out {Labels.Count(rows, "row", "rows")}."
                : ""
        );
}
