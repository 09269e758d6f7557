namespace CounterfactualDensity.Splines;

/// <summary>Where on the unit scale a curve is reported. Readers join the points by straight lines.</summary>
internal static class CurvePoints
{
    private const int Count = 201;
    private const int MostHalvings = 10;

    // However few the rows, the lines must keep a curve's area.
    private const double FewestRows = 400;

    public static double[] Even(int count = Count) =>
        [.. Enumerable.Range(0, count).Select(point => point / (count - 1.0))];

    /// <summary>The even points, and more wherever a straight line would cut across one of the curves.</summary>
    public static double[] Resolving(IReadOnlyCollection<LogSpline> densities)
    {
        var points = Even();
        for (var halving = 0; halving < MostHalvings; halving++)
        {
            double[] middles = [.. points.Zip(points[1..], (left, right) => (left + right) / 2)];
            double[] missed = [.. densities.SelectMany(density => Missed(density, points, middles)).Distinct()];
            if (missed.Length == 0)
                break;
            points = [.. points.Concat(missed).Order()];
        }

        return points;
    }

    private static IEnumerable<double> Missed(LogSpline density, double[] points, double[] middles)
    {
        var atPoints = density.At(points);
        var atMiddles = density.At(middles);

        // The standard error of a root that is averaged over the whole range. Any feature's own is larger.
        var error = Math.Sqrt(density.Data.Total / Math.Max(density.Data.Count, FewestRows)) / 2;
        return middles.Where(
            (_, index) =>
                Math.Abs(Math.Sqrt((atPoints[index] + atPoints[index + 1]) / 2) - Math.Sqrt(atMiddles[index])) > error
        );
    }
}
