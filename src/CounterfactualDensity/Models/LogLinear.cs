using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Models;

/// <summary>
/// What the exponential family and a mixture's components share: a density exp(e) / Z and scores centred under it.
/// </summary>
internal static class LogLinear
{
    /// <summary>Turns an exponent e at the nodes into the density exp(e) / Z, and returns log Z.</summary>
    public static double Normalise(double[] exponent, double[] weights)
    {
        var largest = double.NegativeInfinity;
        foreach (var value in exponent)
            largest = value > largest ? value : largest;
        Exp(exponent, largest);
        var mass = VectorMath.Dot(exponent, weights);
        VectorMath.Rescale(exponent, 1 / mass);
        return largest + Math.Log(mass);
    }

    /// <summary>Turns e into exp(e - shift), kept off zero so that ratios of densities stay finite.</summary>
    public static void Exp(double[] exponent, double shift)
    {
        VectorMath.Rescale(exponent, 1, -shift);
        VectorMath.Exp(exponent, -150);
    }

    public static double[][] Centre(double[][] scores, double[] means)
    {
        var centred = new double[scores.Length][];
        for (var row = 0; row < scores.Length; row++)
        {
            centred[row] = [.. scores[row]];
            VectorMath.Rescale(centred[row], 1, -means[row]);
        }

        return centred;
    }

    /// <summary>
    /// The sum of r g (s s' - Cov s) over the nodes, for centred scores s: the curvature of g where e is linear.
    /// </summary>
    public static double[][] Curvature(double[][] centred, double[] density, double[] weights, double[] r)
    {
        double[] net = [.. r];
        VectorMath.AddScaled(net, -VectorMath.Dot(r, density), weights);
        VectorMath.Multiply(net, density, net);
        return Matrix.Gram(centred, net);
    }
}
