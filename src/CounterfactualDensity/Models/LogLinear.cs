namespace CounterfactualDensity.Models;

/// <summary>What the exponential family and a mixture's components share: a density exp(e) / Z and scores centred under it.</summary>
internal static class LogLinear
{
    /// <summary>log Z = log of the integral of exp(e), and the density exp(e) / Z, for an exponent e at the nodes.</summary>
    public static (double LogMass, double[] Density) Normalise(double[] exponent, double[] weights)
    {
        var largest = double.NegativeInfinity;
        foreach (var value in exponent) largest = Math.Max(largest, value);
        var kernel = Exp(exponent, largest);
        var mass = Matrix.Dot(kernel, weights);
        return (largest + Math.Log(mass), Matrix.Scaled(1 / mass, kernel));
    }

    /// <summary>exp(e - shift), kept off zero so that ratios of densities stay finite.</summary>
    public static double[] Exp(double[] exponent, double shift)
    {
        var values = new double[exponent.Length];
        for (var point = 0; point < values.Length; point++) values[point] = Math.Exp(Math.Max(exponent[point] - shift, -150));
        return values;
    }

    public static double[][] Centre(double[][] scores, double[] means)
    {
        var centred = Matrix.Zero(scores.Length, scores[0].Length);
        for (var row = 0; row < scores.Length; row++)
        {
            for (var point = 0; point < centred[row].Length; point++) centred[row][point] = scores[row][point] - means[row];
        }

        return centred;
    }

    /// <summary>The sum of r g (s s' - Cov s) over the nodes, for centred scores s: the curvature of g where e is linear.</summary>
    public static double[][] Curvature(double[][] centred, double[] density, double[] weights, double[] r)
    {
        var net = (double[])r.Clone();
        Matrix.AddScaled(net, -Matrix.Dot(r, density), weights);
        return Matrix.Gram(centred, Matrix.Times(net, density));
    }
}
