using CounterfactualDensity.Inference;
using CounterfactualDensity.Outcomes;
using MathNet.Numerics.Distributions;

namespace CounterfactualDensity.Summaries;

/// <summary>The risk of an event by the end of each cell, under one arm.</summary>
internal static class RiskCurve
{
    /// <summary>The times of the curve's points: the end of each cell, after zero if that is a point mass.</summary>
    public static double[] Times(OutcomeGrid grid) => [.. grid.Atoms[..^1], .. EventGrid.CellEnds(grid)];

    /// <summary>The greatest value of the outcome that <see cref="By"/> takes in.</summary>
    public static double Cut(OutcomeGrid grid, double time) =>
        Math.Min(grid.Scale.FromUnit(grid.Edges[EventGrid.CellsBy(grid, time)]), grid.Timeline!.LastEventTime);

    /// <summary>The event by one of the <see cref="Times"/>, or by a time that the grid was made for.</summary>
    public static OutcomeEvent By(OutcomeGrid grid, double time)
    {
        var coefficients = new double[grid.Features];
        for (var cell = EventGrid.CellsBy(grid, time) - 1; cell >= 0; cell--)
            coefficients[OutcomeGrid.LevelFeature(cell)] = 1 / grid.Level(cell);
        if (grid.Atoms[0] == 0)
            coefficients[grid.AtomFeature(0)] = 1;
        return new OutcomeEvent(coefficients, []);
    }

    /// <summary>The risks at the <see cref="Times"/>, with pointwise intervals and a simultaneous band.</summary>
    public static Band Of(CrossFit fit, int arm, double level)
    {
        var points = Array.ConvertAll(Times(fit.Grid), time => fit.MeanOf(arm, By(fit.Grid, time).Coefficients));
        var covariance = fit.Covariance(Array.ConvertAll(points, point => point.Gradient));
        var risks = DistributionFunction.Monotone(Array.ConvertAll(points, point => point.Value));
        var student = fit.Student(arm);
        var pointwise = student.CriticalValue(level);
        var simultaneous = Bands.CriticalValue(student, PathLength(covariance), points.Length, points.Length, level);

        var band = new Band(risks, Zeros(), Zeros(), Zeros(), Zeros());
        var rows = fit.Total.ObservedRows(arm);
        var units = fit.Total.ObservedUnits[arm];
        for (var point = 0; point < risks.Length; point++)
        {
            var error = Math.Sqrt(Math.Max(covariance[point][point], 0));
            var interval = Probabilities.InArm(fit, arm, risks[point], error, pointwise);
            var size = Probabilities.SampleSize(risks[point], error, rows, units);
            var (lower, upper) = ExactLimits(risks[point], size, Normal.CDF(0, 1, -simultaneous));
            band.Lower[point] = interval.Lower;
            band.Upper[point] = interval.Upper;
            band.BandLower[point] = Math.Min(lower, interval.Lower);
            band.BandUpper[point] = Math.Max(upper, interval.Upper);
        }

        return band;

        double[] Zeros() => new double[risks.Length];
    }

    // That of the standardised errors on the unit sphere. See Bands.
    private static double PathLength(double[][] covariance)
    {
        var varying = Enumerable.Range(0, covariance.Length).Where(point => covariance[point][point] > 0).ToList();
        return varying
            .Zip(varying.Skip(1), (one, next) =>
                covariance[one][next] / Math.Sqrt(covariance[one][one] * covariance[next][next])
            )
            .Sum(correlation => Math.Acos(Math.Min(Math.Abs(correlation), 1)));
    }

    // A band reaches far into the tails, where the first few events are nothing like normal. So it takes Clopper and
    // Pearson's limits, at the sample size that the standard error implies (Korn and Graubard 1998).
    private static (double Lower, double Upper) ExactLimits(double risk, double size, double tail)
    {
        var events = risk * size;
        return (
            events < 0.01 ? 0 : Beta.InvCDF(events, size - events + 1, tail),
            size - events < 0.01 ? 1 : Beta.InvCDF(events + 1, size - events, 1 - tail)
        );
    }
}
