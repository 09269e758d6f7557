using CounterfactualDensity.Influence;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Plots;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Report.Figures;

/// <summary>The arms' densities and their differences: on an even axis, and for a long-tailed outcome again over its whole range.</summary>
internal static class DensityFigures
{
    public static void Write(Html html, AnalysisView view)
    {
        var curves = view.Result.Densities.Where(curve => curve.Y.Length > 1).ToList();
        var arms = curves.FindAll(curve => curve.Reference.Length == 0);
        if (arms.Count == 0) return;

        var readable = OutcomeAxes.Readable(view.Result.Outcome, arms);
        WriteRow(html, view, curves, readable, "");
        html.Add($"<p class=note>{Legend(view, arms, readable)}</p>");
        if (OutcomeAxes.Compressed(view.Outcome) is not { } whole) return;

        WriteRow(html, view, curves, whole, ", whole range");
        html.Add($"<p class=note>The same estimates with the tails drawn in. Heights are rescaled with the axis, so that area is still probability.</p>");
    }

    private static void WriteRow(Html html, AnalysisView view, List<DensityCurve> curves, Axis x, string suffix)
    {
        var (unit, title) = HeightUnit(x, curves);
        var drawn = curves.ConvertAll(curve => Rescale(curve, x, unit));
        var arms = drawn.FindAll(curve => curve.Reference.Length == 0);
        var differences = drawn.FindAll(curve => curve.Reference.Length > 0);

        html.Add($"<div class=figures>");
        var plot = new Plot(x, Heights(title, x, arms, isDifference: false));
        foreach (var arm in arms)
        {
            plot.Key(view.Series(arm.Arm), view.ArmLabel(arm.Arm));
            Draw(plot, view, arm, hasInterval: arms.Count <= 2);
        }

        plot.Write(html, "Density under each arm" + suffix);
        var shared = Heights(title, x, differences, isDifference: true);
        foreach (var difference in differences)
        {
            plot = new Plot(x, shared);
            plot.Key(view.Series(difference.Arm), $"{view.ArmLabel(difference.Arm)} minus {view.ArmLabel(difference.Reference)}");
            foreach (var range in difference.Differs) plot.Stretch(range.From, range.To);
            Draw(plot, view, difference, hasInterval: true);
            plot.Write(html, "Difference in density" + suffix);
        }

        html.Add($"</div>");
    }

    private static void Draw(Plot plot, AnalysisView view, DensityCurve curve, bool hasInterval)
    {
        var series = view.Series(curve.Arm);
        plot.Band(series, curve.Y, curve.BandLower, curve.BandUpper);
        if (hasInterval) plot.Band(series, curve.Y, curve.Lower, curve.Upper);
        plot.Line(series, curve.Y, curve.Density);
    }

    private static string Legend(AnalysisView view, List<DensityCurve> arms, Axis readable)
    {
        var models = arms.TrueForAll(arm => arm.Model == arms[0].Model) ? arms[0].Model : string.Join("; ", arms.Select(arm => $"{arm.Model} for {arm.Arm}"));
        var text = $"Light shading is the {view.Level} simultaneous band, and darker shading the pointwise interval. Both describe the projection, given the chosen model ({models}). "
            + "Bars on the axis mark where the band for a difference excludes zero.";
        if (view.Outcome is { Atoms.Count: > 0 }) text += " Point masses are not part of the curves.";
        var beyond = 0.0;
        foreach (var arm in arms) beyond = Math.Max(beyond, OutcomeAxes.MassBeyond(readable, arm));
        return beyond < 0.005 ? text : $"{text} Up to {NumberText.Fixed(beyond * 100, 0)}% of an arm's probability lies in the tails beyond this picture.";
    }

    /// <summary>A power of ten that turns heights like 0.00002 into ones that can be read.</summary>
    private static (double Unit, string Title) HeightUnit(Axis x, List<DensityCurve> curves)
    {
        if (x.Scale.Transform != OutcomeTransform.None) return (1, "Density on this axis");
        var extent = new Extent();
        foreach (var curve in curves) extent.Include(x, curve.Y, curve.Density);
        if (extent.High is 0 or >= 0.02) return (1, "Density");
        var unit = Math.Pow(10, Math.Floor(-Math.Log10(extent.High)));
        return (unit, $"Density, per {NumberText.Short(unit)} units");
    }

    /// <summary>On a compressed axis, position u has the density p(y) / (du/dy).</summary>
    private static DensityCurve Rescale(DensityCurve curve, Axis x, double unit)
    {
        double[] Apply(double[] heights)
        {
            var scaled = new double[heights.Length];
            for (var i = 0; i < scaled.Length; i++) scaled[i] = heights[i] * (x.Scale.Transform == OutcomeTransform.None ? unit : 1 / x.Scale.Jacobian(curve.Y[i]));
            return scaled;
        }

        return curve with { Density = Apply(curve.Density), Lower = Apply(curve.Lower), Upper = Apply(curve.Upper), BandLower = Apply(curve.BandLower), BandUpper = Apply(curve.BandUpper) };
    }

    /// <summary>A density's band is cut where it falls below zero, or rises so high that it would flatten the curves.</summary>
    private static Axis Heights(string title, Axis x, List<DensityCurve> curves, bool isDifference)
    {
        var (estimates, bands) = (new Extent(), new Extent());
        foreach (var curve in curves)
        {
            estimates.Include(x, curve.Y, curve.Density);
            bands.Include(x, curve.Y, curve.BandLower);
            bands.Include(x, curve.Y, curve.BandUpper);
        }

        if (isDifference) return bands.ToAxis(title);
        estimates.Include(Math.Min(bands.High, 1.6 * estimates.High));
        return estimates.ToAxis(title);
    }
}
