using CounterfactualDensity.Influence;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Figures;
using CounterfactualDensity.Reporting.Views;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Report;

/// <summary>How much hidden confounding would undo a result: a sentence, a figure, and the bounds on demand.</summary>
internal static class SensitivitySection
{
    public static void Write(Html html, AnalysisView view)
    {
        var shown = view
            .Contrasts.Select(contrast => new SensitivityView(view, contrast))
            .Where(own => own.Bounds.Count > 0 || own.Find(Estimands.EValue, Robustness.OfEstimate) is not null)
            .ToList();
        if (shown.Count > 0)
            html.Add($"<h3>Hidden confounding</h3>");
        foreach (var sensitivity in shown)
        {
            if (TippingSentence(view, sensitivity) is { } tipping)
                html.Add($"<div class=answer><p>{tipping}</div>");
            if (EValueSentence(view, sensitivity) is { } eValue)
                html.Add($"<p>{eValue}</p>");
            SensitivityFigure.Write(html, view, sensitivity);
            if (!view.IsBrief)
                WriteBounds(html, view, sensitivity);
        }
    }

    private static string? TippingSentence(AnalysisView view, SensitivityView sensitivity)
    {
        if (
            sensitivity.Find(Estimands.TippingPoint, Robustness.OfEstimate) is not { } estimate
            || sensitivity.Find(Estimands.TippingPoint, Robustness.OfLimit) is not { } limit
        )
            return null;

        var interval =
            limit.Estimate > 1
                ? $", and by {Odds(limit)} to bring zero into its {view.Level} interval"
                : $", and its {view.Level} interval holds zero already";
        return $"Something unmeasured would have to change the odds of treatment by a factor of {Odds(estimate)} "
            + $"to explain away the {view.Kind.MeanName()} difference{interval}{Flag(estimate)}.";

        static string Odds(EstimateRow row) =>
            row.Estimate >= SensitivityModel.LargestOdds ? "more than " + NumberText.Short(row.Estimate) : Factor(row);
    }

    private static string? EValueSentence(AnalysisView view, SensitivityView sensitivity)
    {
        if (
            sensitivity.Find(Estimands.EValue, Robustness.OfEstimate) is not { } estimate
            || sensitivity.Find(Estimands.EValue, Robustness.OfLimit) is not { } limit
        )
            return null;

        var arms = view.Contrasts.Count > 1 ? " of " + sensitivity.Contrast.Name : "";
        return $"The E-value is {Factor(estimate)} for the risk ratio{arms}, and {Factor(limit)} for its interval"
            + $"{Flag(estimate)}. A hidden confounder needs risk ratios that large, with both the treatment and "
            + "the outcome, to explain the result away.";
    }

    private static string Factor(EstimateRow row) => NumberText.Fixed(row.Estimate!.Value, row.Estimate < 10 ? 2 : 1);

    private static string Flag(EstimateRow row) => row.Status == ResultStatus.Caution ? " (caution)" : "";

    private static void WriteBounds(Html html, AnalysisView view, SensitivityView sensitivity)
    {
        if (sensitivity.Bounds.Count == 0)
            return;

        html.Add($"<details><summary>Bounds on each difference</summary>");
        Cells.Open(
            html,
            $"The least and the greatest difference that each odds allows, with {view.Level} intervals",
            ["Quantity", "Odds", "Least", "Greatest"]
        );
        foreach (var pair in sensitivity.Bounds)
        {
            var label = pair.Of.LabelFor(view.Kind) ?? pair.Of.Label(pair.Term);
            html.Add($"<tr><th>{label}<td>{pair.Odds:0.###}");
            Cells.Estimate(html, pair.Low);
            Cells.Estimate(html, pair.High, beside: pair.Low);
        }

        Cells.Close(html);
        html.Add($"</details>");
    }
}
