using CounterfactualDensity.Reporting.Plots;
using CounterfactualDensity.Reporting.Views;

namespace CounterfactualDensity.Reporting.Figures;

/// <summary>
/// Mirrored histograms of an arm's estimated probability: those who received it above, and the others below.
/// </summary>
internal static class OverlapFigures
{
    public static void Write(Html html, AnalysisView view)
    {
        // With two arms, the reference's picture is the mirror image of the other's.
        var isTwoArms = view.Study.Arms.Count == 2;
        var histograms = view.Result.Overlap.Where(histogram =>
            !isTwoArms || view.Result.Overlap.Count == 1 || histogram.Arm != view.Study.Reference
        );
        html.Add($"<div class=figures>");
        foreach (var histogram in histograms)
        {
            var extent = new Extent();
            foreach (var share in histogram.InArm)
                extent.Include(share * 100);
            foreach (var share in histogram.InOthers)
                extent.Include(-share * 100);
            var y = extent.ToAxis("Share of the group, %");
            var plot = new Plot(
                Axis.Linear("Estimated probability of " + view.ArmLabel(histogram.Arm), 0, 1),
                y with
                {
                    Ticks = [.. y.Ticks.Select(tick => tick with { Label = tick.Label.TrimStart('\u2212') })],
                }
            );

            var other = isTwoArms ? view.Study.Arms.First(arm => arm != histogram.Arm) : null;
            Draw(plot, view.Series(histogram.Arm), view.ArmLabel(histogram.Arm), histogram.InArm, 100);
            Draw(
                plot,
                other is null ? Plot.NeutralSeries : view.Series(other),
                other is null ? "other arms" : view.ArmLabel(other),
                histogram.InOthers,
                -100
            );
            var hasGaps = Array.IndexOf(histogram.InArm, null) >= 0 || Array.IndexOf(histogram.InOthers, null) >= 0;
            plot.Write(
                html,
                "Overlap",
                "Where one side has no rows, the comparison rests on extrapolation."
                    + (hasGaps ? " Bins with too few rows to show are left empty, and the others may be rounded." : "")
            );
        }

        html.Add($"</div>");
    }

    private static void Draw(Plot plot, int series, string label, double?[] shares, double scale)
    {
        var x = new double[2 * shares.Length + 2];
        var height = new double[2 * shares.Length + 2];
        for (var bin = 0; bin < shares.Length; bin++)
        {
            x[2 * bin + 1] = (double)bin / shares.Length;
            x[2 * bin + 2] = (bin + 1.0) / shares.Length;
            height[2 * bin + 1] = height[2 * bin + 2] = scale * (shares[bin] ?? 0);
        }

        x[^1] = 1;
        plot.DotKey(series, label + (scale > 0 ? " (above)" : " (below)"));
        plot.Bars(series, x, height);
    }
}
