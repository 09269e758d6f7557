using System.Globalization;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Methods;

/// <summary>The contrasts, their uncertainty and robustness, and the software.</summary>
internal sealed class InferenceSentences(RunFacts run, Bibliography sources)
{
    private Study Study => run.Study;

    public IEnumerable<string?> All() =>
        [Contrasts(), Subgroups(), Intervals(), Multiplicity(), Sensitivity(), EValues(), SmallCells(), Software()];

    private string? Contrasts()
    {
        var kinds = run.Outcomes.Select(OutcomeKinds.KindOf).ToHashSet();
        var hasMeans = run.Reports(Estimands.MeanDifference);
        (bool IsReported, string Words)[] contrasts =
        [
            (hasMeans && kinds.Contains(OutcomeKind.Amount), "means"),
            ((hasMeans && kinds.Contains(OutcomeKind.Risk)) || run.Reports(Estimands.EventRiskDifference), "risks"),
            (hasMeans && kinds.Contains(OutcomeKind.Time), "restricted means"),
            (run.Reports(Estimands.QuantileDifference), "quantiles"),
            (run.Reports(Estimands.ProbabilityDifference), "probabilities of intervals"),
        ];
        var reported = contrasts.Where(contrast => contrast.IsReported).Select(contrast => contrast.Words).ToList();
        if (reported.Count == 0)
            return null;
        // For a yes/no outcome the test repeats the risks, and the report leaves it out.
        var isTested = run.Reports(Estimands.EqualityTest) && kinds.Any(kind => kind != OutcomeKind.Risk);
        return $"We compared {Labels.List(reported)} with those under the reference"
            + (isTested ? ", and tested whether the distributions were equal." : ".");
    }

    private string? Subgroups()
    {
        var columns = Study
            .Subgroups.Select(subgroup =>
                subgroup.Breaks is { } breaks
                    ? $"{subgroup.Column} (cut at {Phrases.Settings(breaks)})"
                    : subgroup.Column
            )
            .ToList();
        if (columns.Count == 0)
            return null;
        var tested = run.Reports(Estimands.HeterogeneityTest)
            ? ", and heterogeneity was tested by Welch's analysis of variance"
            : "";
        return $"Estimates within subgroups of {Phrases.Names(columns, "variables")} used the same fitted models"
            + $"{tested}.";
    }

    private string Intervals() =>
        $"Standard errors and {Labels.Level(run.Results.Level)} confidence intervals were based on the influence "
        + (Study.Cluster is null ? "function." : "function, summed within clusters.");

    private string Multiplicity()
    {
        var procedure =
            Study.Adjustment == Adjustment.Holm
                ? $"Holm's method ({sources.Cite(Reference.Holm)})"
                : $"the Benjamini-Hochberg method ({sources.Cite(Reference.FalseDiscoveryRate)})";
        return $"P-values were adjusted by {procedure} across all tests of one kind of estimand; "
            + "intervals were not adjusted for multiplicity.";
    }

    private string? Sensitivity() =>
        Study.SensitivityOdds.Count == 0
            ? null
            : "We bounded the estimates under the marginal sensitivity model "
                + $"({sources.Cite(Reference.SensitivityModel)}; {sources.Cite(Reference.SharpBounds)}), letting "
                + "unmeasured confounding change the odds of treatment by "
                + (Study.SensitivityOdds.Count == 1 ? "a factor" : "factors")
                + $" of up to {Phrases.Settings(Study.SensitivityOdds)}.";

    private string? EValues() =>
        run.Reports(Estimands.EValue)
            ? $"We computed E-values for the risk ratios of binary outcomes ({sources.Cite(Reference.EValue)})."
            : null;

    private string? SmallCells() =>
        Study.MinimumCell < 2
            ? null
            : $"Disclosure control was applied to cells of fewer than {NumberText.Whole(Study.MinimumCell)} "
                + $"{run.Units}.";

    private string Software() =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"Analyses used cfdensity version {run.Record.Version} with random seed {Study.Seed}."
        );
}
