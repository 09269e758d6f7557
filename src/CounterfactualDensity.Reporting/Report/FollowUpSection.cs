using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Reporting.Figures;
using CounterfactualDensity.Reporting.Views;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Report;

/// <summary>What a time to an event leads with: its risk curves, who is at risk, and what is assumed.</summary>
internal static class FollowUpSection
{
    public static void Write(Html html, AnalysisView view)
    {
        var figures = new RiskCurveFigures(view);
        if (figures.HasCurves)
            figures.WriteAdjusted(html);
        WriteAtRisk(html, view);
        html.Add(
            $"<p class=note>Censoring is assumed to be explained by the covariates: among people alike in them and in "
                + $"their arm, those whose follow-up stops go on as the others do. The restricted mean is the mean "
                + $"time without the event, up to the horizon of "
                + $"{EstimandTerm.TextOf(view.Outcome!.Horizon!.Value)}.</p>"
        );
        if (!figures.HasCurves || view.IsBrief)
            return;

        html.Add($"<details><summary>The unadjusted curves</summary>");
        figures.WriteUnadjusted(html);
        html.Add($"</details>");
    }

    private static void WriteAtRisk(Html html, AnalysisView view)
    {
        if (view.Result.AtRisk is not [var first, ..])
            return;

        var rounding = first.RoundedTo > 1 ? $", to the nearest {NumberText.Whole(first.RoundedTo)}" : "";
        Cells.Open(html, "Numbers at risk" + rounding, first.Times.Select(EstimandTerm.TextOf).Prepend("Time"));
        foreach (var arm in view.Result.AtRisk.OrderBy(own => view.Series(own.Arm)))
        {
            html.Add($"<tr><th>{view.ArmLabel(arm.Arm)}");
            foreach (var rows in arm.Rows)
                html.Add($"<td>{NumberText.Whole((long)rows)}");
        }

        Cells.Close(html);
    }
}
