using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Views;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Report;

/// <summary>For each contrast, every quantity under both arms, with its difference and ratio.</summary>
internal static class EstimateTables
{
    public static void Write(Html html, AnalysisView view)
    {
        foreach (var contrast in view.Contrasts)
        {
            var caption =
                $"{view.ArmLabel(contrast.Arm)} against {view.ArmLabel(contrast.Reference)}, "
                + $"with {view.Level} intervals";
            Cells.Open(
                html,
                caption,
                [
                    "Quantity",
                    ContrastHeading(contrast),
                    "p",
                    "Adjusted p",
                    view.ArmLabel(contrast.Arm),
                    view.ArmLabel(contrast.Reference),
                ]
            );
            var shown = contrast.Rows.Where(row => !view.Kind.Repeats(row));
            foreach (var row in shown.OrderBy(Place))
                WriteRow(html, view, contrast, row, row);
            foreach (var row in view.Result.Estimates.Where(row => row.Arm == contrast.Arm && HasNoContrast(row)))
                WriteRow(html, view, contrast, row, null);
            Cells.Close(html);
        }
    }

    private static void WriteRow(
        Html html,
        AnalysisView view,
        ArmComparison contrast,
        EstimateRow quantity,
        EstimateRow? difference
    )
    {
        html.Add($"<tr><th>{Labels.Quantity(quantity, view.Kind)}");
        // A test's statistic is not a difference.
        Cells.Estimate(
            html,
            difference?.Estimand.Role == EstimandRole.Test
                ? difference with
                {
                    Estimate = null,
                    Lower = null,
                }
                : difference
        );
        html.Add($"<td>{NumberText.PValue(difference?.PValue)}<td>{NumberText.PValue(difference?.PAdjusted)}");

        if (quantity.Estimand is ContrastEstimand { Kind: var kind } && kind != ContrastKind.Difference)
        {
            // The arms' own figures stand beside the difference.
            html.Add($"<td><td>");
            return;
        }

        var estimand = (quantity.Estimand as ContrastEstimand)?.OfArm ?? quantity.Estimand;
        foreach (var arm in new[] { contrast.Arm, contrast.Reference })
        {
            var level = view.Rows(estimand, arm).Find(row => row.Term == quantity.Term && row.Reference.Length == 0);
            Cells.Estimate(html, level, isFlagged: difference?.Status != ResultStatus.Caution, beside: difference);
        }
    }

    // A ratio stands below the difference of the same term.
    private static int Place(EstimateRow row) =>
        Estimands.All.IndexOf((row.Estimand as ContrastEstimand)?.OfArm ?? row.Estimand);

    private static bool HasNoContrast(EstimateRow row) =>
        row.Estimand is ArmEstimand quantity && !Estimands.ContrastsOf(quantity).Any();

    private static string ContrastHeading(ArmComparison contrast) =>
        contrast
            .Rows.Select(row => row.Estimand)
            .OfType<ContrastEstimand>()
            .All(shown => shown.Kind == ContrastKind.Difference)
            ? "Difference"
            : "Difference or ratio";
}
