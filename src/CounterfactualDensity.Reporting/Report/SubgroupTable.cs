using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Plots;
using CounterfactualDensity.Reporting.Views;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Report;

/// <summary>
/// A forest plot of one outcome's mean difference by subgroup, with the tests of whether the effect varies.
/// </summary>
internal static class SubgroupTable
{
    public static void Write(Html html, AnalysisView whole, IReadOnlyList<AnalysisView> all)
    {
        var views = all.Where(view => view.Result.Outcome == whole.Result.Outcome).ToList();
        if (views.Count < 2 || whole.Result.Status == ResultStatus.Failed)
            return;

        html.Add($"<h3>By subgroup</h3>");
        for (var index = 0; index < whole.Contrasts.Count; index++)
        {
            var extent = new Extent();
            foreach (var view in views)
            {
                if (view.Contrasts[index].MeanDifference is { } mean)
                    extent.Include(mean.Estimate, mean.Lower, mean.Upper);
            }

            var axis = Axis.Linear("", extent.Low, extent.High, margin: 0.04);
            var arm = whole.Contrasts[index].Arm;
            Cells.Open(
                html,
                $"{Labels.Sentence(whole.Kind.MeanName())} difference, "
                    + $"{whole.ArmLabel(arm)} against {whole.ArmLabel(whole.Study.Reference)}",
                ["Subgroup", $"Difference ({whole.Level} interval)", "The line marks zero", "Rows"],
                "forest"
            );
            foreach (var view in views)
                WriteRow(html, view, view.Contrasts[index].MeanDifference, axis, whole.Series(arm));
            Cells.Close(html);
        }

        WriteTests(html, whole);
    }

    private static void WriteRow(Html html, AnalysisView view, EstimateRow? row, Axis axis, int series)
    {
        html.Add($"<tr><th><a href='#{view.Id}'>{view.Result.Subgroup}</a>");
        Cells.Estimate(html, row);
        if (row is null)
            Cells.Badge(html, view.Result.Status);
        html.Add(
            $"<td><svg class='{Plot.Style(series)}' aria-hidden=true>"
                + $"<line class=axis x1={Percent(0):0.#}% x2={Percent(0):0.#}% y2=100% />"
        );
        if (row is { Estimate: { } estimate, Lower: { } lower, Upper: { } upper })
        {
            html.Add(
                $"<line class=whisker x1={Percent(lower):0.#}% x2={Percent(upper):0.#}% y1=50% y2=50% />"
                    + $"<circle cx={Percent(estimate):0.#}% cy=50% r=4 />"
            );
        }

        html.Add($"</svg><td>{(view.Result.Rows is { } rows ? NumberText.Whole(rows) : "")}");

        double Percent(double value) => axis.Position(value) * 100;
    }

    private static void WriteTests(Html html, AnalysisView whole)
    {
        var tests = whole.Result.Estimates.Where(ArmComparison.IsAcrossSubgroups).ToList();
        tests.RemoveAll(test => whole.Kind.Repeats(test));
        if (tests.Count == 0)
            return;

        Cells.Open(html, "Does the effect vary between subgroups?", ["Test", "Arms", "p", "Adjusted p"]);
        foreach (var test in tests)
        {
            var label =
                test.Estimand == Estimands.HeterogeneityTest
                    ? $"Test that the {whole.Kind.MeanName()} difference is the same across {test.Term}"
                    : Labels.Quantity(test);
            var arms = test.Arm.Length > 0 ? $"{test.Arm} vs {test.Reference}" : "all";
            html.Add($"<tr><th>{label}<td>{arms}<td>{NumberText.PValue(test.PValue)}");
            Cells.Badge(html, test.Status);
            html.Add($"<td>{NumberText.PValue(test.PAdjusted)}");
        }

        Cells.Close(html);
    }
}
