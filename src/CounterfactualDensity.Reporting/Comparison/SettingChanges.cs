using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Wording;
using static System.FormattableString;

namespace CounterfactualDensity.Reporting.Comparison;

/// <summary>Changes that alter what an estimate means, in words.</summary>
internal static class SettingChanges
{
    public static IEnumerable<string> Of(StudyResults before, StudyResults after)
    {
        if (before.Treatment != after.Treatment)
            yield return $"The treatment is {after.Treatment}; it was {before.Treatment}.";
        if (!before.Arms.SequenceEqual(after.Arms))
            yield return $"The arms are {string.Join(", ", after.Arms)}; they were {string.Join(", ", before.Arms)}.";
        if (before.Reference != after.Reference)
            yield return $"The reference arm is {after.Reference}; it was {before.Reference}.";
        if ((before.Population, before.PopulationArm) != (after.Population, after.PopulationArm))
        {
            yield return $"The estimates describe {PopulationWords.Whom(after)}; "
                + $"they described {PopulationWords.Whom(before)}.";
        }

        if (before.Level != after.Level)
            yield return Invariant($"The confidence level is {after.Level}; it was {before.Level}.");
        foreach (var outcome in after.Outcomes.Where(outcome => IsRescaled(before, after, outcome.Name)))
        {
            if (outcome.Horizon is not null && Find(before, outcome.Name)!.Horizon is { } horizon)
            {
                yield return Invariant($"The horizon of {outcome.Name} is {outcome.Horizon}; it was {horizon}. ")
                    + "Its restricted mean, distances and coefficients depend on that.";
                continue;
            }

            yield return $"The density of {outcome.Name} covers {ScaleOf(outcome)}; "
                + $"it covered {ScaleOf(Find(before, outcome.Name)!)}. "
                + "Its coefficients and some distances depend on that. "
                + "Set the outcome's range and transform in the study file to keep them comparable.";
        }
    }

    public static IEnumerable<string> ChosenModels(AnalysisResult before, AnalysisResult after) =>
        from pair in Matching.ByKey(
            before.Models.Where(model => model.Chosen),
            after.Models.Where(model => model.Chosen),
            model => model.Arm
        )
        where pair.Before is not null && pair.After is not null && pair.Before.Model != pair.After.Model
        select $"The model for {after.Outcome}, {after.Subgroup}, "
            + $"arm {pair.After!.Arm} is {pair.After.Model}; it was {pair.Before!.Model}.";

    public static bool IsRescaled(StudyResults before, StudyResults after, string outcome) =>
        Find(before, outcome) is { HasDensity: true } old
        && Find(after, outcome) is { HasDensity: true } now
        && (old.Transform, old.Low, old.High, old.Knee) != (now.Transform, now.Low, now.High, now.Knee);

    private static OutcomeSummary? Find(StudyResults results, string outcome) =>
        results.Outcomes.FirstOrDefault(summary => summary.Name == outcome);

    private static string ScaleOf(OutcomeSummary outcome) =>
        Invariant($"{outcome.Low:G6} to {outcome.High:G6}")
        + (outcome.Transform, outcome.Knee) switch
        {
            ("none", _) => "",
            (var transform, null) => $" on the {transform} scale",
            var (transform, knee) => Invariant($" on the scale {transform}(y / {knee:G6})"),
        };
}
