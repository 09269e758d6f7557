using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Plots;
using CounterfactualDensity.Reporting.Views;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Figures;

/// <summary>
/// The arms' densities and their differences, on the axis that they were modelled on. A long-tailed outcome has an even
/// axis on demand.
/// </summary>
internal static class DensityFigures
{
    public static void Write(Html html, AnalysisView view)
    {
        var curves = view
            .Result.Densities.Where(curve => curve.Y.Length > 1)
            .OrderBy(curve => view.Series(curve.Arm))
            .ToList();
        var arms = curves.FindAll(curve => curve.Reference.Length == 0);
        if (arms.Count == 0)
            return;

        if (view.Result.Histograms.Count > 0)
            html.Add($"<label class=histograms><input type=checkbox> Show the unadjusted histograms</label>");
        var even = OutcomeAxes.Readable(view.AxisTitle, arms);
        if (OutcomeAxes.Compressed(view.Outcome) is not { } compressed)
        {
            WriteRow(html, view, curves, even, "", DensityLegend.Of(view, curves));
            return;
        }

        WriteRow(
            html,
            view,
            curves,
            compressed,
            "",
            "The axis draws the long tails in, and heights are rescaled with it, so that area is still probability. "
                + DensityLegend.Of(view, curves)
        );
        html.Add($"<details class=even><summary>The same densities on an even axis</summary>");
        WriteRow(html, view, curves, even, ", even axis", "");
        html.Add($"</details>");
    }

    private static void WriteRow(
        Html html,
        AnalysisView view,
        List<DensityCurve> curves,
        Axis x,
        string suffix,
        string note
    )
    {
        var (unit, title) = HeightUnit(x, curves);
        var drawn = curves.ConvertAll(curve => Rescale(curve, x, unit));
        var arms = drawn.FindAll(curve => curve.Reference.Length == 0);
        var differences = drawn.FindAll(curve => curve.Reference.Length > 0);
        var (densityAxis, differenceAxis) = Heights(title, x, arms, differences);

        html.Add($"<div class=figures>");
        var plot = new Plot(x, densityAxis);
        foreach (var arm in arms)
        {
            plot.Key(view.Series(arm.Arm), view.ArmLabel(arm.Arm));
            foreach (var histogram in view.Result.Histograms.Where(histogram => histogram.Arm == arm.Arm))
                plot.Histogram(view.Series(arm.Arm), histogram.Edges, BinHeights(histogram, x, unit));
            Draw(plot, view, arm, hasInterval: arms.Count <= 2);
        }

        plot.Write(
            html,
            $"Density {(view.Kind == OutcomeKind.Time ? "of the event's time " : "")}under each arm{suffix}"
        );
        foreach (var difference in differences)
        {
            plot = new Plot(x, differenceAxis);
            plot.Key(view.Series(difference.Arm), view.DifferenceLabel(difference.Arm));
            foreach (var range in DifferingRanges.Of(view, difference))
                plot.Stretch(range.From, range.To);
            Draw(plot, view, difference, hasInterval: true);
            plot.Write(html, "Difference in density" + suffix);
        }

        var beyond = curves.Where(curve => curve.Reference.Length == 0).Max(arm => OutcomeAxes.MassBeyond(x, arm));
        if (beyond >= 0.005)
            note +=
                $" Up to {NumberText.Fixed(beyond * 100, 0)}% of an arm's "
                + "probability lies in the tails beyond this picture.";
        var isCut =
            Bands(x, arms).High > densityAxis.High
            || Bands(x, differences) is var bands
                && (bands.High > differenceAxis.High || bands.Low < differenceAxis.Low);
        html.Add($"</div><p class=note>{note}{(isCut ? " What runs off the top or bottom is cut." : "")}</p>");
    }

    private static void Draw(Plot plot, AnalysisView view, DensityCurve curve, bool hasInterval)
    {
        var series = view.Series(curve.Arm);
        plot.Band(series, curve.Y, curve.BandLower, curve.BandUpper);
        if (hasInterval)
            plot.Band(series, curve.Y, curve.Lower, curve.Upper);
        plot.Line(series, curve.Y, curve.Density);
    }

    private static double[] BinHeights(OutcomeHistogram histogram, Axis x, double unit)
    {
        var isEven = x.Scale.Transform == OutcomeTransform.None;
        var places = Array.ConvertAll(histogram.Edges, edge => isEven ? edge / unit : x.Scale.ToUnit(edge));
        return [.. histogram.Shares.Select((share, bin) => share / (places[bin + 1] - places[bin]))];
    }

    /// <summary>A power of ten that turns heights like 0.00002 into ones that can be read.</summary>
    private static (double Unit, string Title) HeightUnit(Axis x, List<DensityCurve> curves)
    {
        if (x.Scale.Transform != OutcomeTransform.None)
            return (1, "Density on this axis");
        var extent = new Extent();
        foreach (var curve in curves)
            extent.Include(x, curve.Y, curve.Density);
        if (extent.High is 0 or >= 0.02)
            return (1, "Density");
        var unit = Math.Pow(10, Math.Floor(-Math.Log10(extent.High)));
        return (unit, $"Density, per {NumberText.Short(unit)} units");
    }

    /// <summary>On a compressed axis, position u has the density p(y) / (du/dy).</summary>
    private static DensityCurve Rescale(DensityCurve curve, Axis x, double unit)
    {
        double[] Apply(double[] heights)
        {
            var scaled = new double[heights.Length];
            for (var i = 0; i < scaled.Length; i++)
                scaled[i] =
                    heights[i] * (x.Scale.Transform == OutcomeTransform.None ? unit : 1 / x.Scale.Jacobian(curve.Y[i]));
            return scaled;
        }

        return curve with
        {
            Density = Apply(curve.Density),
            Lower = Apply(curve.Lower),
            Upper = Apply(curve.Upper),
            BandLower = Apply(curve.BandLower),
            BandUpper = Apply(curve.BandUpper),
        };
    }

    /// <summary>
    /// The curves set the heights. Bands are cut where they would flatten them, and so is the spike that undoing a
    /// logarithm raises in the first hundredth of an even axis.
    /// </summary>
    private static (Axis Density, Axis Difference) Heights(
        string title,
        Axis x,
        List<DensityCurve> arms,
        List<DensityCurve> differences
    )
    {
        var inner = Axis.Linear("", x.Scale.FromUnit(0.01), x.High);
        var densities = new Extent();
        var estimates = new Extent();
        foreach (var arm in arms)
            densities.Include(inner, arm.Y, arm.Density);
        foreach (var difference in differences)
            estimates.Include(inner, difference.Y, difference.Density);

        var reach = Math.Max(2 * Math.Max(estimates.High, -estimates.Low), 0.6 * densities.High);
        var bands = Bands(x, differences);
        estimates.Include(Math.Min(bands.High, reach));
        estimates.Include(Math.Max(bands.Low, -reach));
        densities.Include(Math.Min(Bands(x, arms).High, 1.6 * densities.High));
        return (densities.ToAxis(title), estimates.ToAxis(title));
    }

    private static Extent Bands(Axis x, List<DensityCurve> curves)
    {
        var bands = new Extent();
        foreach (var curve in curves)
        {
            bands.Include(x, curve.Y, curve.BandLower);
            bands.Include(x, curve.Y, curve.BandUpper);
        }

        return bands;
    }
}
