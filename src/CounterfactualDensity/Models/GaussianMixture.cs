using System.Globalization;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Models;

/// <summary>
/// g = sum of w_j c_j, where c_j is a Gaussian density cut to [0, 1] and normalised there. Parameters 3 j and 3 j + 1
/// are component j's mean and log standard deviation, and 3 j + 2 is log(w_j / w_last), which the last component lacks.
/// </summary>
internal sealed class GaussianMixture(int components, BasisTable nodes, double[] weights)
    : DensityFamily(nodes, weights)
{
    // A wider component is nearly flat on [0, 1], so its mean says little and must not decide its place.
    private const double BackgroundDeviation = 0.5;

    private static readonly (double Low, double High) Means = (-1, 2);
    private static readonly (double Low, double High) Deviations = (0.003, 2);
    private static readonly (double Low, double High) LogOdds = (-7, 7);

    public static string[] Terms(int components)
    {
        string[] names = components == 1 ? ["mean", "sd"] : ["weight", "mean", "sd"];
        return
        [
            .. Enumerable
                .Range(1, components)
                .SelectMany(j => names.Select(name => string.Create(CultureInfo.InvariantCulture, $"{name}_{j}"))),
        ];
    }

    /// <summary>Whether a component has shrunk onto a few rows, so that only its bound keeps it from a spike.</summary>
    public static bool HasCollapsed(double[] parameters) =>
        parameters.Chunk(3).Any(component => component[1] <= Math.Log(Deviations.Low));

    /// <summary>The values that one of the <see cref="Terms"/> can take.</summary>
    public static (double Low, double High) Limits(int components, int term) =>
        ((components == 1 ? term + 1 : term) % 3) switch
        {
            0 => (0, 1),
            1 => Means,
            _ => Deviations,
        };

    public override (double Low, double High) Bounds(int parameter) =>
        (parameter % 3) switch
        {
            0 => Means,
            1 => (Math.Log(Deviations.Low), Math.Log(Deviations.High)),
            _ => LogOdds,
        };

    public override IReadOnlyList<double[]> Starts(double[] density) =>
        MixtureStarts.For(components, Nodes.Points, VectorMath.Times(density, Weights));

    public override ModelCurve Evaluate(double[] parameters, BasisTable at)
    {
        var shares = Shares(parameters);
        var parts = new Component[components];
        for (var j = 0; j < components; j++)
            parts[j] = ComponentAt(parameters[3 * j], Math.Exp(parameters[3 * j + 1]), at);
        var density = Matrix.Combine(shares, Array.ConvertAll(parts, part => part.Density));
        var gradient = new double[parameters.Length][];
        for (var j = 0; j < components; j++)
        {
            var weighted = VectorMath.Scaled(shares[j], parts[j].Density);
            gradient[3 * j] = VectorMath.Times(weighted, parts[j].Scores[0]);
            gradient[3 * j + 1] = VectorMath.Times(weighted, parts[j].Scores[1]);
            if (j == components - 1)
                break;
            VectorMath.AddScaled(weighted, -shares[j], density);
            gradient[3 * j + 2] = weighted;
        }

        return new ModelCurve(density, gradient, r => Curvature(parts, shares, Matrix.Apply(gradient, r), r));
    }

    /// <summary>
    /// Weight, mean and standard deviation of each component, in rising order of the means, with backgrounds last.
    /// </summary>
    public override ReportedCoefficients Report(double[] parameters)
    {
        var shares = Shares(parameters);
        var unit = Matrix.Identity(parameters.Length);
        var values = new List<double>();
        var jacobian = new List<double[]>();
        var order = Enumerable
            .Range(0, components)
            .OrderBy(j => parameters[3 * j + 1] > Math.Log(BackgroundDeviation))
            .ThenBy(j => parameters[3 * j]);
        foreach (var j in order)
        {
            if (components > 1)
            {
                var slopes = new double[parameters.Length];
                for (var a = 0; a < components - 1; a++)
                    slopes[3 * a + 2] = shares[j] * ((a == j ? 1 : 0) - shares[a]);
                values.Add(shares[j]);
                jacobian.Add(slopes);
            }

            var deviation = Math.Exp(parameters[3 * j + 1]);

            // The bounds are quadratic penalties, which a solution overshoots a little.
            values.AddRange([
                Math.Clamp(parameters[3 * j], Means.Low, Means.High),
                Math.Clamp(deviation, Deviations.Low, Deviations.High),
            ]);
            jacobian.AddRange([unit[3 * j], VectorMath.Scaled(deviation, unit[3 * j + 1])]);
        }

        return new ReportedCoefficients([.. values], [.. jacobian]);
    }

    private double[] Shares(double[] parameters)
    {
        var odds = new double[components];
        for (var j = 0; j < components; j++)
            odds[j] = j < components - 1 ? Math.Exp(parameters[3 * j + 2]) : 1;
        return VectorMath.Scaled(1 / odds.Sum(), odds);
    }

    private Component ComponentAt(double mean, double deviation, BasisTable at)
    {
        var scores = Scores(mean, deviation, Nodes.Points);
        var density = VectorMath.Scaled(-0.5, scores[1]);
        var logMass = LogLinear.Normalise(density, Weights);
        var means = Matrix.Apply(scores, VectorMath.Times(density, Weights));
        if (at != Nodes)
        {
            scores = Scores(mean, deviation, at.Points);
            density = VectorMath.Scaled(-0.5, scores[1]);
            LogLinear.Exp(density, logMass);
        }

        for (var score = 0; score < scores.Length; score++)
            VectorMath.Rescale(scores[score], 1, -means[score]);
        return new Component(density, scores);
    }

    // The derivatives of -z^2 / 2 in the mean and the log standard deviation.
    private static double[][] Scores(double mean, double deviation, double[] points)
    {
        double[] z = [.. points];
        VectorMath.Rescale(z, 1 / deviation, -mean / deviation);
        var squares = VectorMath.Times(z, z);
        VectorMath.Rescale(z, 1 / deviation);
        return [z, squares];
    }

    // slopes = sum of r dg. Both scores have the derivative -2 times themselves in the log standard deviation.
    private double[][] Curvature(Component[] parts, double[] shares, double[] slopes, double[] r)
    {
        var sum = Matrix.Zero(slopes.Length, slopes.Length);
        for (var j = 0; j < components; j++)
        {
            var own = LogLinear.Curvature(parts[j].Scores, parts[j].Density, Weights, r);
            var mean = 3 * j;
            var spread = 3 * j + 1;
            sum[mean][mean] = shares[j] * own[0][0];
            sum[mean][spread] = shares[j] * own[0][1] - 2 * slopes[mean];
            sum[spread][mean] = sum[mean][spread];
            sum[spread][spread] = shares[j] * own[1][1] - 2 * slopes[spread];
        }

        for (var odds = 2; odds < slopes.Length; odds += 3)
        {
            for (var other = 0; other < slopes.Length; other++)
            {
                var sameComponent = odds / 3 == other / 3 ? 1 : 0;
                var value = (sameComponent - shares[odds / 3]) * slopes[other];
                if (other % 3 == 2)
                    value -= shares[other / 3] * slopes[odds];
                sum[odds][other] = value;
                sum[other][odds] = value;
            }
        }

        return sum;
    }

    private sealed record Component(double[] Density, double[][] Scores);
}
