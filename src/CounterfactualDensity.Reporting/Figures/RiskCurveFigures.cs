using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Plots;
using CounterfactualDensity.Reporting.Views;

namespace CounterfactualDensity.Reporting.Figures;

/// <summary>Each arm's risk of an event over time. The adjusted and the unadjusted picture share their axes.</summary>
internal sealed class RiskCurveFigures
{
    private readonly AnalysisView _view;
    private readonly List<DistributionCurve> _curves;
    private readonly Axis _time;
    private readonly Axis _risk;

    public RiskCurveFigures(AnalysisView view)
    {
        _view = view;
        _curves = [.. view.Result.Distributions.OrderBy(curve => view.Series(curve.Arm))];
        _time = Axis.Linear(view.AxisTitle, 0, view.Outcome!.Horizon!.Value);
        var extent = new Extent();
        foreach (var curve in _curves)
            extent.Include(curve.Probability[^1], curve.Unadjusted[^1], curve.BandUpper.Max());
        _risk = extent.ToAxis("Risk of the event by then");
    }

    public bool HasCurves => _curves.Count > 0;

    public void WriteAdjusted(Html html)
    {
        var plot = Draw(curve => curve.Probability);
        foreach (var curve in _curves)
        {
            // Between two points a risk lies above the earlier lower limit, and below the later upper one.
            double[] upper = [.. curve.BandUpper.SelectMany(limit => new[] { limit, limit }), curve.BandUpper[^1]];
            plot.Band(_view.Series(curve.Arm), Corners(curve.Y), Steps(curve.BandLower), upper);
        }

        var notes = _curves.Select(curve => curve.Note).Where(note => note.Length > 0).Distinct().ToList();
        if (_curves.Count < _view.Study.Arms.Count)
            notes.Add("An arm without a curve is suppressed.");
        plot.Write(html, $"Adjusted risk over time, with simultaneous {_view.Level} bands", string.Join(' ', notes));
    }

    public void WriteUnadjusted(Html html) =>
        Draw(curve => curve.Unadjusted)
            .Write(
                html,
                "Unadjusted risk over time",
                "Each arm's own rows, by Aalen and Johansen's estimator. "
                    + "Without competing events it is Kaplan and Meier's."
                    + (
                        _view.Result.AtRisk.Any(arm => arm.RoundedTo > 1)
                            ? " It is rounded, to protect small counts."
                            : ""
                    )
            );

    // A risk is known at its points alone, and with whole years it does not move between them. So it is drawn in steps.
    private static double[] Corners(double[] times) => [0, .. times.SelectMany(time => new[] { time, time })];

    private static double[] Steps(double[] risks) => [0, .. Corners(risks)[..^1]];

    private Plot Draw(Func<DistributionCurve, double[]> risks)
    {
        var plot = new Plot(_time, _risk);
        foreach (var curve in _curves)
        {
            plot.Key(_view.Series(curve.Arm), _view.ArmLabel(curve.Arm));
            plot.Line(_view.Series(curve.Arm), Corners(curve.Y), Steps(risks(curve)));
        }

        return plot;
    }
}
