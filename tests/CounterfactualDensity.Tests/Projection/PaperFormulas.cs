using CounterfactualDensity.Models;
using MathNet.Numerics.Distributions;

namespace CounterfactualDensity.Tests.Projection;

/// <summary>
/// The paper's models and distances written out plainly, in the coefficients that users see, with a midpoint rule.
/// </summary>
internal static class PaperFormulas
{
    public static double[] Points { get; } = [.. Enumerable.Range(0, 500).Select(point => (point + 0.5) / 500)];

    public static double Basis(BasisKind basis, int j, double u) =>
        basis == BasisKind.Cosine
            ? Math.Sqrt(2) * Math.Cos(Math.PI * j * u)
            : Math.Sqrt(2 * j + 1)
                * Enumerable
                    .Range(0, j + 1)
                    .Sum(k =>
                        MathNet.Numerics.SpecialFunctions.Binomial(j, k)
                        * MathNet.Numerics.SpecialFunctions.Binomial(j + k, k)
                        * Math.Pow(u - 1, k)
                    );

    public static Func<double, double> Density(ModelSpec model, double[] beta)
    {
        var mass = model.Family == ModelFamily.Exponential ? Points.Average(u => Math.Exp(Series(u))) : 1;
        return model.Family switch
        {
            ModelFamily.Series => u =>
                (model.Base is null ? 1 : Beta.PDF(model.Base.Alpha, model.Base.Beta, u)) + Series(u),
            ModelFamily.Exponential => u => Math.Exp(Series(u)) / mass,
            ModelFamily.SquareRoot => u => Math.Pow(Math.Sqrt(1 - beta.Sum(b => b * b)) + Series(u), 2),
            _ => Mixture(beta),
        };

        double Series(double u)
        {
            var sum = 0.0;
            for (var j = 0; j < beta.Length; j++)
                sum += beta[j] * Basis(model.Basis, j + 1, u);
            return sum;
        }
    }

    public static double Distance(DistanceKind kind, double[] p, Func<double, double> density) =>
        Points
            .Select((u, point) => (P: p[point], G: density(u)))
            .Average(at =>
                kind switch
                {
                    DistanceKind.L2 => Math.Pow(at.P - at.G, 2),
                    DistanceKind.KL => at.P * Math.Log(at.P / at.G),
                    DistanceKind.Chi2 => at.G > 0 ? Math.Pow(at.P - at.G, 2) / at.G : double.NaN,
                    DistanceKind.Hellinger => Math.Pow(Math.Sqrt(at.P) - Math.Sqrt(at.G), 2),
                    _ => (at.P - at.G) * Math.Tanh(10 * (at.P - at.G)) / 2,
                }
            );

    private static Func<double, double> Mixture(double[] beta)
    {
        var parts = beta.Chunk(3)
            .Select(part =>
                (
                    Height: part[0] / (Normal.CDF(part[1], part[2], 1) - Normal.CDF(part[1], part[2], 0)),
                    Mean: part[1],
                    Sd: part[2]
                )
            )
            .ToArray();
        return u => parts.Sum(part => part.Height * Normal.PDF(part.Mean, part.Sd, u));
    }
}
