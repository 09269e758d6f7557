namespace CounterfactualDensity.Models;

/// <summary>
/// The density nearest in L2 to a curve g that integrates to one but dips below zero: max(g - shift, 0), with the shift
/// that restores the integral. It is at least as near as g to every density, the true one included (Gajek 1986).
/// </summary>
internal static class ValidDensity
{
    /// <summary>Zero when g is nowhere negative.</summary>
    public static double Shift(double[] curve, double[] weights)
    {
        // Newton's method on a convex, piecewise linear function: it rises to the root and lands on it.
        var shift = 0.0;
        var dropped = 0;
        while (true)
        {
            var count = 0;
            var lost = 0.0;
            var width = 0.0;
            for (var node = 0; node < curve.Length; node++)
            {
                if (curve[node] >= shift)
                    width += weights[node];
                else
                {
                    count++;
                    lost -= weights[node] * curve[node];
                }
            }

            if (count <= dropped)
                return shift;
            dropped = count;
            shift = lost / width;
        }
    }

    public static double[] Of(double[] curve, double[] weights)
    {
        var shift = Shift(curve, weights);
        if (shift == 0)
            return curve;
        var density = new double[curve.Length];
        for (var node = 0; node < density.Length; node++)
            density[node] = Math.Max(curve[node] - shift, 0);
        return density;
    }
}
