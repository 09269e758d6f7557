using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Views;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Figures;

/// <summary>The note under the density figures: what the curves are, and what their bands hold.</summary>
internal static class DensityLegend
{
    public static string Of(AnalysisView view, List<DensityCurve> curves)
    {
        var arms = curves.FindAll(curve => curve.Reference.Length == 0);
        var model = arms.TrueForAll(arm => arm.Model == arms[0].Model)
            ? ModelWords.Of(arms[0].Model)
            : Labels.List([.. arms.Select(arm => $"{ModelWords.Of(arm.Model)} for {view.ArmLabel(arm.Arm)}")]);
        var target = view.HasProjections
            ? "the model's closest fit to the true density, which need not be the true density,"
            : "the true density, or the true difference,";
        var text =
            $"The model is {model}. With {view.Level} confidence the light band holds {target} "
            + "along the whole curve, and the darker one at any single value.";

        var marked = curves.Sum(curve => DifferingRanges.Of(view, curve).Count);
        if (marked > 0)
            text += " Bars on the axis mark where the band for a difference excludes zero.";
        if (marked < curves.Sum(curve => curve.Differs.Count))
        {
            text +=
                " A difference gets no bar where there are few rows, "
                + "or the distribution functions contradict it: models ripple.";
        }

        var rescaled = arms.Where(arm => arm.Rescaled).Select(arm => view.ArmLabel(arm.Arm)).ToList();
        if (rescaled.Count > 0)
        {
            text +=
                $" For {Labels.List(rescaled)}, a suppressed probability is spread over the curve and its bands, "
                + "which raises them in proportion.";
        }

        return view.Outcome is { Atoms.Count: > 0 } ? text + " Point masses are not part of the curves." : text;
    }
}
