using CounterfactualDensity.Distances;
using CounterfactualDensity.Effects;
using CounterfactualDensity.Models;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Reporting.Wording;
using CounterfactualDensity.Selection;

namespace CounterfactualDensity.Reporting.Methods;

/// <summary>How the densities and the distances between them were estimated.</summary>
internal sealed class DensitySentences(RunFacts run)
{
    private Study Study => run.Study;

    public IEnumerable<string?> All() =>
        run.Outcomes.Any(outcome => outcome.HasDensity)
            ? [Curves(), Scale("log", "log"), Scale("asinh", "inverse hyperbolic sine"), Distances()]
            : [Distances()];

    private static string Family(ModelFamily family) =>
        family switch
        {
            ModelFamily.Series => "orthogonal series",
            ModelFamily.Exponential => "exponential families",
            ModelFamily.SquareRoot => "squared series",
            _ => "normal mixtures",
        };

    private static string Name(Distance distance)
    {
        // Kullback and Leibler keep their capital in mid-sentence.
        var label = distance.Label;
        return distance is KullbackLeibler ? label : char.ToLowerInvariant(label[0]) + label[1..];
    }

    private string Curves()
    {
        if (Study.Density == DensityKind.Adaptive)
        {
            return "Densities were estimated by penalised log-splines, with smoothness chosen by marginal likelihood "
                + "and simultaneous bands that allow for smoothing bias.";
        }

        var distances = Labels.List([.. Study.Models.Select(model => Name(model.Distance)).Distinct()]);
        return $"Densities were projected on {Candidates()} under the {distances}{Choice()}; "
            + "their intervals and simultaneous bands describe that projection.";
    }

    private string Candidates()
    {
        if (Study.Models is [var only])
            return ModelWords.Of(only.Name());
        var families = Labels.List([.. Study.Models.Select(model => Family(model.Family)).Distinct()]);
        return $"{NumberText.Whole(Study.Models.Count)} candidate models ({families})";
    }

    private string Choice()
    {
        if (Study.Models.Count == 1)
            return "";
        var rule = Study.Selection.Rule switch
        {
            SelectionRule.OneSE => "the smallest within one standard error of the least",
            SelectionRule.Minimum => "the one with the least",
            SelectionRule.Convex => "their convex combination with the least",
            _ => "their linear combination with the least",
        };
        return $", and we took {rule} {(Study.Selection.Nested ? "split-sample" : "cross-validated")} risk";
    }

    private string? Scale(string transform, string words)
    {
        var names = run
            .Outcomes.Where(outcome => outcome.HasDensity && outcome.Transform == transform)
            .Select(outcome => outcome.Name)
            .ToList();
        return names.Count == 0
            ? null
            : $"The density of {Phrases.Names(names, "outcomes")} was modelled on the {words} scale.";
    }

    private string? Distances()
    {
        if (!run.Reports(Estimands.Distance))
            return null;
        var estimator = Study.Effects switch
        {
            { Estimator: EffectEstimator.Debiased } => "with a correction for bias, and intervals by test inversion",
            { Estimator: EffectEstimator.Pooled } => "by the one-step estimator with pilot densities from all folds",
            { Conservative: true } => "by the one-step estimator, with conservative intervals",
            _ => "by the one-step estimator",
        };
        var distances = Labels.List([.. Study.Distances.Select(Name).Distinct()]);
        return $"We estimated the {distances} between distributions {estimator}.";
    }
}
