using CounterfactualDensity.Influence;
using static System.FormattableString;

namespace CounterfactualDensity.Pipeline.Studies;

/// <summary>Whom a study may ask about, and with what its sensitivity analysis may be combined.</summary>
internal static class QuestionRules
{
    private const string Odds = "sensitivity.odds";

    public static void Check(Study study, RuleList broken)
    {
        if (study.Population is { Arm: not null, Kind: not TargetPopulation.Treated })
            broken.Add("population.arm", "arm applies only to the population treated. Remove it.");
        if (study.SensitivityOdds.Count > 0)
            CheckSensitivity(study, broken);
    }

    private static void CheckSensitivity(Study study, RuleList broken)
    {
        if (!study.SensitivityOdds.All(SensitivityModel.Takes))
        {
            broken.Add(
                Odds,
                Invariant($"odds must be from 1 to {SensitivityModel.LargestOdds}: ")
                    + "write 2 for confounding that doubles or halves the odds of treatment."
            );
        }
        else if (study.SensitivityOdds.Count > SensitivityModel.MostOdds)
        {
            broken.AtMost(Odds, study.SensitivityOdds.Count, SensitivityModel.MostOdds);
        }
        else
        {
            broken.Distinct(Odds, study.SensitivityOdds);
        }

        if (study.Population.Kind == TargetPopulation.Overlap)
        {
            broken.Add(
                "sensitivity",
                "sensitivity does not cover the population overlap, which is defined by the very propensity that "
                    + "hidden confounding would change. Use the population all, treated or trimmed."
            );
        }

        if (study.Propensity.Known is not null)
        {
            broken.Add(
                "sensitivity",
                "sensitivity does not cover propensity.known, which says that nothing hidden affects the treatment. "
                    + "Remove one of them."
            );
        }
    }
}
