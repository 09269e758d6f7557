using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Plots;
using CounterfactualDensity.Reporting.Views;
using CounterfactualDensity.Reporting.Wording;
using CounterfactualDensity.Sensitivity;

namespace CounterfactualDensity.Reporting.Figures;

/// <summary>The bounds on the mean difference, as they widen with the strength of hidden confounding.</summary>
internal static class SensitivityFigure
{
    public static void Write(Html html, AnalysisView view, SensitivityView sensitivity)
    {
        var pairs = sensitivity.Bounds.Where(pair => pair.Of == Estimands.MeanDifference && pair.Odds > 1).ToList();
        if (pairs.Count == 0 || sensitivity.Contrast.MeanDifference is not { } ordinary)
            return;
        pairs.Insert(0, new BoundPair(Estimands.MeanDifference, "", 1, ordinary, ordinary));
        if (pairs.Exists(pair => pair.Low.Lower is null || pair.High.Upper is null))
            return;

        var odds = Values(pair => pair.Odds);
        var extent = new Extent();
        pairs.ForEach(pair => extent.Include(null, pair.Low.Lower, pair.High.Upper));
        var quantity = Labels.Sentence(view.Kind.MeanName()) + " difference";
        var plot = new Plot(
            Axis.Linear(
                "Factor by which something unmeasured changes the odds of treatment",
                1,
                odds[^1],
                margin: 0.03
            ),
            extent.ToAxis($"{quantity} in {view.Result.Outcome}")
        );

        var series = view.Series(ordinary.Arm);
        plot.Key(series, "Least and greatest that it could be");
        plot.Band(series, odds, Values(pair => pair.Low.Lower), Values(pair => pair.High.Upper));
        foreach (var bound in new[] { Values(pair => pair.Low.Estimate), Values(pair => pair.High.Estimate) })
        {
            plot.Line(series, odds, bound);
            foreach (var (at, value) in odds.Zip(bound))
                plot.Dot(series, at, value);
        }

        plot.Write(
            html,
            $"{quantity} under hidden confounding, with the {view.Level} interval",
            Yardstick(sensitivity.Yardstick)
        );

        double[] Values(Func<BoundPair, double?> value) => [.. pairs.Select(pair => value(pair)!.Value)];
    }

    private static string Yardstick(IReadOnlyList<DiagnosticRow> strongest) =>
        strongest.Count == 0
            ? "No measured covariate is seen to move the odds of treatment, so none can serve as a yardstick."
            : $"For scale, the strongest measured covariates move the odds of {Labels.Level(CovariateOdds.Share)} "
                + "of people by a factor of up to "
                + Labels.List([.. strongest.Select(row => $"{NumberText.Fixed(row.Value!.Value, 2)} ({row.Term})")])
                + ".";
}
