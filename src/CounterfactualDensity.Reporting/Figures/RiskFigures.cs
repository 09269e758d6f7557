using System.Globalization;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Reporting.Plots;
using CounterfactualDensity.Reporting.Views;

namespace CounterfactualDensity.Reporting.Figures;

/// <summary>
/// Held-out risk by model size. Only differences in risk have a meaning, so each arm's smallest is taken as zero.
/// </summary>
internal static class RiskFigures
{
    public static void Write(Html html, AnalysisView view)
    {
        var candidates = Candidates(view);
        var families = candidates.Select(candidate => candidate.Family).Distinct().ToList();
        if (candidates.Count == 0)
            return;

        html.Add($"<div class=figures>");
        if (families.Count == 1)
        {
            WriteCurves(
                html,
                "Held-out risk, " + families[0],
                candidates,
                candidate => view.Series(candidate.Arm),
                candidate => view.ArmLabel(candidate.Arm)
            );
        }
        else
        {
            foreach (var arm in candidates.GroupBy(candidate => candidate.Arm))
            {
                WriteCurves(
                    html,
                    "Held-out risk, " + view.ArmLabel(arm.Key),
                    [.. arm],
                    candidate => families.IndexOf(candidate.Family),
                    candidate => candidate.Family
                );
            }
        }

        html.Add($"</div>");
    }

    private static void WriteCurves(
        Html html,
        string title,
        List<RiskPoint> candidates,
        Func<RiskPoint, int> seriesOf,
        Func<RiskPoint, string> labelOf
    )
    {
        var extent = new Extent();
        foreach (var candidate in candidates)
            extent.Include(candidate.Excess);
        extent.Include(-0.01 * extent.High);
        var sizes = Axis.Linear(
            "Terms or components",
            candidates.Min(candidate => candidate.Size) - 0.5,
            candidates.Max(candidate => candidate.Size) + 0.5,
            smallestStep: 1
        );
        var plot = new Plot(sizes, extent.ToAxis("Held-out risk, above the arm's smallest"));
        foreach (var curve in candidates.OrderBy(candidate => candidate.Size).GroupBy(labelOf))
        {
            var points = curve.ToArray();
            var series = seriesOf(points[0]);
            plot.Key(series, curve.Key);
            plot.Line(
                series,
                Array.ConvertAll(points, point => (double)point.Size),
                Array.ConvertAll(points, point => point.Excess)
            );
            foreach (var point in points.Where(point => point.IsChosen || points.Length == 1))
                plot.Dot(series, point.Size, point.Excess, point.IsChosen);
        }

        plot.Write(
            html,
            title,
            candidates.Exists(candidate => candidate.IsChosen) ? "A ring marks the chosen model." : ""
        );
    }

    /// <summary>A model's name ends in its size. An aggregate has none, and is left to the table.</summary>
    private static List<RiskPoint> Candidates(AnalysisView view)
    {
        var candidates = new List<RiskPoint>();
        foreach (var arm in view.Arms)
        {
            var risks = view.Rows(Estimands.Risk, arm).FindAll(row => row.Estimate is not null);
            var smallest = risks.Min(row => row.Estimate);
            foreach (var row in risks)
            {
                var slash = row.Model.LastIndexOf('/');
                if (slash < 0 || !int.TryParse(row.Model.AsSpan(slash + 1), CultureInfo.InvariantCulture, out var size))
                    continue;
                var isChosen = view.Result.Models.Any(model =>
                    model.Chosen && model.Arm == arm && model.Model == row.Model
                );
                candidates.Add(
                    new RiskPoint(arm, row.Model[..slash], size, (row.Estimate - smallest)!.Value, isChosen)
                );
            }
        }

        return candidates;
    }

    private sealed record RiskPoint(string Arm, string Family, int Size, double Excess, bool IsChosen);
}
