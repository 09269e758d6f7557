using System.Numerics.Tensors;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Effects;

/// <summary>
/// The sampling law of any distance, from normal draws of both arms' series coefficients. The draws come in opposite pairs and
/// have exactly the stated covariance, so the linear and quadratic parts of the distance carry no simulation error in their mean.
/// </summary>
internal sealed class SimulatedNoise
{
    private const int LeastPairs = 128;

    private readonly LawDistance _distance;
    private readonly (double[] P, double[] Q)[] _errors;

    /// <param name="covariance">Of the arm's coefficients, then the reference's: [2 J][2 J].</param>
    public SimulatedNoise(LawDistance distance, SplineSeries series, double[][] covariance, ulong seed)
    {
        var (factor, random, normals) = (Factor(covariance), new RandomStream(seed), new OrthonormalSet());
        _distance = distance;
        _errors = new (double[], double[])[Math.Max(LeastPairs, factor.Count)];
        while (normals.Vectors.Count < factor.Count) normals.Add(Array.ConvertAll(_errors, _ => random.NextNormal()));
        for (var pair = 0; pair < _errors.Length; pair++)
        {
            var terms = new double[covariance.Length];
            for (var column = 0; column < factor.Count; column++)
                TensorPrimitives.MultiplyAdd(factor[column], normals.Vectors[column][pair] * Math.Sqrt(_errors.Length), terms, terms);
            _errors[pair] = (series.Sum(terms), series.Sum(terms.AsSpan(terms.Length / 2)));
        }
    }

    /// <summary>The law when the true laws are p and q.</summary>
    public SamplingLaw At(double[] p, double[] q, double critical)
    {
        var (draws, noisyP, noisyQ) = (new double[2 * _errors.Length], new double[p.Length], new double[q.Length]);
        for (var draw = 0; draw < draws.Length; draw++)
        {
            var sign = draw % 2 == 0 ? 1.0 : -1;
            TensorPrimitives.MultiplyAdd(_errors[draw / 2].P, sign, p, noisyP);
            TensorPrimitives.MultiplyAdd(_errors[draw / 2].Q, sign, q, noisyQ);
            draws[draw] = _distance.Between(_distance.Floor(noisyP), _distance.Floor(noisyQ));
        }

        // The cube root is nearly normal, so its moments give steadier quantiles than the draws' own order does.
        var (raw, root) = (Moments(draws), Moments(Array.ConvertAll(draws, Math.Cbrt)));
        var skew = Math.Clamp(root.Skewness / 6, -0.5 / critical, 0.5 / critical);
        return new SamplingLaw(_distance.Between(p, q), raw.Mean, raw.Deviation, Quantile(-critical), Quantile(critical));

        double Quantile(double z) => Math.Pow(Math.Max(0, root.Mean + root.Deviation * (z + skew * (z * z - 1))), 3);
    }

    private static (double Mean, double Deviation, double Skewness) Moments(double[] values)
    {
        var (mean, second, third) = (values.Sum() / values.Length, 0.0, 0.0);
        foreach (var value in values) (second, third) = (second + (value - mean) * (value - mean), third + (value - mean) * (value - mean) * (value - mean));
        var deviation = Math.Sqrt(second / values.Length);
        return (mean, deviation, deviation > 1e-60 ? third / (second * deviation) : 0);
    }

    // The columns of L with L L' = covariance. Cholesky's method with pivoting, because the covariance is singular.
    private static List<double[]> Factor(double[][] covariance)
    {
        double[] left = [.. covariance.Select((row, index) => row[index])];
        var (columns, negligible) = (new List<double[]>(), 1e-9 * left.Max());
        while (left.Max() is var largest && largest > Math.Max(negligible, 0))
        {
            var pivot = Array.IndexOf(left, largest);
            var column = (double[])covariance[pivot].Clone();
            foreach (var earlier in columns) TensorPrimitives.MultiplyAdd(earlier, -earlier[pivot], column, column);
            TensorPrimitives.Divide(column, Math.Sqrt(largest), column);
            for (var row = 0; row < left.Length; row++) left[row] = row == pivot ? 0 : left[row] - column[row] * column[row];
            columns.Add(column);
        }

        return columns;
    }
}
