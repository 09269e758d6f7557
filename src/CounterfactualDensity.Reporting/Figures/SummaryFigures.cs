using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Plots;
using CounterfactualDensity.Reporting.Views;

namespace CounterfactualDensity.Reporting.Figures;

/// <summary>The pictures that need no model: point masses, distribution functions and quantile differences.</summary>
internal static class SummaryFigures
{
    public static void WriteAtoms(Html html, AnalysisView view) =>
        WriteDots(html, view, view.Rows(Estimands.Atom), "Point masses", view.Result.Outcome, "Probability");

    public static void WriteRisks(Html html, AnalysisView view) =>
        WriteDots(html, view, view.Rows(Estimands.Mean), "Risk under each arm", view.Result.Outcome, "Risk");

    public static void WriteQuantiles(Html html, AnalysisView view) =>
        WriteDots(
            html,
            view,
            view.Rows(Estimands.QuantileDifference),
            "Difference at each quantile",
            "Quantile",
            "Difference in " + view.Result.Outcome
        );

    public static void WriteDistributions(Html html, AnalysisView view)
    {
        var curves = view
            .Result.Distributions.Where(curve => curve.Y.Length > 2)
            .OrderBy(curve => view.Series(curve.Arm))
            .ToList();
        if (curves.Count == 0)
            return;

        var x = OutcomeAxes.Compressed(view.Outcome)
            ?? Axis.Linear(
                view.Result.Outcome,
                curves.Min(curve => curve.Y[0]),
                curves.Max(curve => curve.Y[^1]),
                margin: 0.01
            );
        var plot = new Plot(x, Axis.Linear("Probability of this value or less", 0, 1.02));
        foreach (var curve in curves)
        {
            var series = view.Series(curve.Arm);
            var drawn = WithJumps(view, curve);
            plot.Key(series, view.ArmLabel(curve.Arm));
            plot.Band(series, drawn.Y, drawn.Lower, drawn.Upper);
            plot.Line(series, drawn.Y, drawn.Probability);
        }

        var notes = curves.Select(curve => curve.Note).Where(note => note.Length > 0).Distinct().ToList();
        if (curves.Count < view.Study.Arms.Count)
            notes.Add("An arm without a curve is suppressed.");
        plot.Write(html, $"Distribution functions, with pointwise {view.Level} intervals", string.Join(' ', notes));
    }

    /// <summary>
    /// Adds the foot of the jump at each point mass, which a line between the given points would turn into a slope.
    /// </summary>
    private static DistributionCurve WithJumps(AnalysisView view, DistributionCurve curve)
    {
        var atoms = view.Atoms(curve.Arm);
        List<double> y = [];
        List<double> probability = [];
        List<double> lower = [];
        List<double> upper = [];
        void Add(double at, int i, double drop)
        {
            y.Add(at);
            probability.Add(curve.Probability[i] - drop);
            lower.Add(curve.Lower[i] - drop);
            upper.Add(curve.Upper[i] - drop);
        }

        for (var i = 0; i < curve.Y.Length; i++)
        {
            var at = curve.Y[i];
            var isNewValue = i == 0 || curve.Y[i - 1] < at;
            if (i > 0 && view.Outcome is { HasDensity: false } outcome)
            {
                // Across a value that is left out, the function is not level.
                if (!outcome.Atoms.Any(value => value > curve.Y[i - 1] && value < at))
                    Add(at, i - 1, 0);
            }
            else if (isNewValue && atoms.Find(atom => atom.At == at).Mass is > 0 and var mass)
                Add(at, i, Math.Min(mass, curve.Probability[i]));
            Add(at, i, 0);
        }

        return new DistributionCurve(curve.Arm, [.. y], [.. probability], [.. lower], [.. upper]);
    }

    /// <summary>Estimates with their intervals, side by side at each term.</summary>
    private static void WriteDots(
        Html html,
        AnalysisView view,
        List<EstimateRow> rows,
        string title,
        string xTitle,
        string yTitle
    )
    {
        if (!rows.Exists(row => row.Estimate is not null))
            return;

        var terms = rows.Select(row => row.Term).Distinct().ToList();
        var arms = view.Arms.Where(arm => rows.Exists(row => row.Arm == arm)).ToList();
        var extent = new Extent();
        foreach (var row in rows)
            extent.Include(row.Estimate, row.Lower, row.Upper);

        var plot = new Plot(Axis.Places(xTitle, terms), extent.ToAxis(yTitle));
        var spacing = Math.Min(0.6 / arms.Count, 0.04 * terms.Count + 0.04);
        foreach (var arm in arms)
        {
            plot.DotKey(
                view.Series(arm),
                rows[0].Reference.Length > 0 ? view.DifferenceLabel(arm) : view.ArmLabel(arm)
            );
            foreach (var row in rows.Where(row => row.Arm == arm && row.Estimate is not null))
            {
                var offset = spacing * (arms.IndexOf(arm) - (arms.Count - 1) / 2.0);
                plot.Estimate(
                    view.Series(arm),
                    terms.IndexOf(row.Term) + offset,
                    row.Estimate!.Value,
                    row.Lower,
                    row.Upper
                );
            }
        }

        plot.Write(
            html,
            $"{title}, with {view.Level} intervals",
            rows.Exists(row => row.Estimate is null) ? "A missing dot was suppressed or could not be estimated." : ""
        );
    }
}
