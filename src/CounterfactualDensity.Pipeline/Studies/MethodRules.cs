using CounterfactualDensity.Data;
using CounterfactualDensity.Distances;
using CounterfactualDensity.Effects;
using CounterfactualDensity.Models;
using CounterfactualDensity.Selection;

namespace CounterfactualDensity.Pipeline.Studies;

/// <summary>The ranges of the method's settings, and which go together.</summary>
internal static class MethodRules
{
    /// <summary>Thirds typed as 0.333 still add up.</summary>
    private const double SumTolerance = 0.002;

    public static void Check(Study study, RuleList broken)
    {
        broken.Within("folds", study.Folds, 2, StudyLimits.Folds);
        broken.Within("repeats", study.Repeats, 1, StudyLimits.Repeats);
        broken.Within("minimum_cell", study.MinimumCell, 0, 1_000_000);
        if (study.Level is not (>= 0.5 and <= 0.9999))
            broken.Add("level", "level must be from 0.5 to 0.9999: write 0.95 for 95% intervals.");
        if (study.Quantiles.Any(probability => probability is not (> 0 and < 1)))
            broken.Add("quantiles", "quantiles must lie between 0 and 1: write 0.5 for the median.");
        else
            broken.Distinct("quantiles", study.Quantiles);
        CheckPropensity(study.Propensity, broken);
        CheckModels(study.Models, broken);

        CheckDistance(study.Selection.Distance, "selection.distance", broken);
        if (study.Selection is { Rule: SelectionRule.Linear, Distance.IsQuadratic: false })
        {
            broken.Add(
                "selection.distance",
                "the rule linear needs the distance l2, since its weights can make a density negative. "
                    + "Use l2, or the rule convex."
            );
        }

        var listed = new HashSet<string>();
        foreach (var distance in study.Distances)
        {
            CheckDistance(distance, "effects.distances", broken);
            if (!listed.Add(distance.Name))
                broken.Add("effects.distances", $"distances lists {distance.Name} twice. Keep one.");
        }

        if (study.Effects is { Conservative: true, Estimator: not EffectEstimator.OneStep })
        {
            broken.Add(
                "effects.conservative",
                "conservative applies only to the one-step estimator. Add estimator: one-step, or remove it."
            );
        }
    }

    private static void CheckPropensity(PropensitySpec propensity, RuleList broken)
    {
        if (propensity.Clip is not (> 0 and < 0.5))
            broken.Add("propensity.clip", "clip must lie between 0 and 0.5, such as 0.01.");
        if (propensity.Known is not { } known)
            return;
        if (known.Count is < 2 or > StudyLimits.Arms)
            broken.Add(
                "propensity.known",
                "known needs a probability for each arm, "
                    + $"of which there are 2 to {StudyLimits.Arms}: {{usual: 0.25, new: 0.75}}."
            );
        else if (known.Values.Any(probability => probability is <= 0 or >= 1))
            broken.Add("propensity.known", "each probability under known must lie between 0 and 1.");
        else if (Math.Abs(known.Values.Sum() - 1) > SumTolerance)
            broken.Add(
                "propensity.known",
                "the probabilities under known must add up to 1. Give one for every arm, to three decimals."
            );
        else if (known.Keys.Select(Names.Tidy).Distinct().Count() < known.Count)
            broken.Add("propensity.known", "known lists an arm twice. Keep one.");
    }

    private static void CheckModels(IReadOnlyList<ModelSpec> models, RuleList broken)
    {
        if (models.Count == 0)
            broken.Add("models", "models has no candidate. List one, or remove the key for the default.");
        if (models.Count > StudyLimits.Candidates)
        {
            broken.Add(
                "models",
                $"models has more than {StudyLimits.Candidates} candidates, "
                    + "counting each size, which is the limit. List fewer."
            );
            return;
        }

        var names = new HashSet<string>();
        for (var index = 0; index < models.Count; index++)
        {
            var model = models[index];
            var path = RuleList.Item("candidates", index);
            var family = StudyWords.Families[(int)model.Family];
            var largest = model.Family == ModelFamily.Mixture ? StudyLimits.Components : StudyLimits.Terms;
            if (model.Size < 1 || model.Size > largest)
                broken.Add(
                    path,
                    FormattableString.Invariant($"sizes of the family {family} must be from 1 to {largest}.")
                );
            if (!names.Add(model.Name()))
                broken.Add(
                    path,
                    $"models lists a size of {model.Name()[..model.Name().LastIndexOf('/')]} twice. Keep one."
                );
            CheckDistance(model.Distance, path, broken);
            if (model.Base is not { } around)
                continue;
            if (model.Family != ModelFamily.Series)
                broken.Add(path, $"base applies only to the family series, not to {family}. Remove it.");
            else if (around is not { Alpha: >= 1 and <= 100, Beta: >= 1 and <= 100 })
                broken.Add(path, "both numbers under beta must be from 1 to 100, so that the base density is bounded.");
        }
    }

    private static void CheckDistance(Distance distance, string path, RuleList broken)
    {
        foreach (var (key, value, most) in distance.Settings.OfType<NumberSetting>())
        {
            if (!(value > 0 && value <= most))
                broken.Add(path, FormattableString.Invariant($"{key} must be above 0 and at most {most}."));
        }
    }
}
