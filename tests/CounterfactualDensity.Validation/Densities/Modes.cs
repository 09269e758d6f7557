namespace CounterfactualDensity.Validation.Densities;

internal static class Modes
{
    /// <summary>
    /// How many local maxima, ends included, have a prominence above a share of the peak. Prominence is the least
    /// descent on the way to higher ground.
    /// </summary>
    public static int Count(double[] curve, double share)
    {
        var least = share * curve.Max();
        return Enumerable.Range(0, curve.Length).Count(point => Prominence(point) > least);

        double Prominence(int point) => curve[point] - Math.Max(Saddle(point, -1), Saddle(point, 1));

        // Of two equal heights the earlier is the higher, so a plateau counts once.
        double Saddle(int point, int direction)
        {
            var lowest = curve[point];
            for (var other = point + direction; other >= 0 && other < curve.Length; other += direction)
            {
                if (curve[other] > curve[point] || (curve[other] == curve[point] && other < point))
                    return lowest;
                lowest = Math.Min(lowest, curve[other]);
            }

            return 0;
        }
    }
}
