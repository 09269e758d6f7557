using CounterfactualDensity.Numerics;
using CounterfactualDensity.Validation.Stress;

namespace CounterfactualDensity.Validation.Densities;

/// <summary>
/// The plain method for a density: a Gaussian kernel estimate of one arm, weighted by the inverse of a logistic
/// propensity, with bandwidth 0.9 min(sd, IQR / 1.34) m^(-1/5) (Silverman 1986) for Kish's effective size m.
/// </summary>
internal sealed class WeightedKernel
{
    private const double Reach = 6;

    private readonly double[] _values;
    private readonly double[] _shares;
    private readonly double _bandwidth;

    private WeightedKernel(double[] values, double[] shares)
    {
        Array.Sort(values, shares);
        _values = values;
        _shares = shares;
        var total = shares.Sum();
        var mean = VectorMath.Dot(values, shares) / total;
        var variance = VectorMath.Dot(Array.ConvertAll(values, y => (y - mean) * (y - mean)), shares) / total;
        var spread = Math.Min(Math.Sqrt(variance), (Quantile(0.75 * total) - Quantile(0.25 * total)) / 1.34);
        _bandwidth = 0.9 * spread * Math.Pow(total * total / VectorMath.Dot(shares, shares), -0.2);
    }

    /// <param name="atoms">Their rows keep their share of the weight, and are left out of the curve.</param>
    public static WeightedKernel[] OfArms(StressStudy study, double[] atoms)
    {
        var propensity = Propensity(study);
        return [OfArm(0), OfArm(1)];

        WeightedKernel OfArm(int arm)
        {
            var weights = Array.ConvertAll(propensity, treated => 1 / (arm == 1 ? treated : 1 - treated));
            var rows = Gather.Where(weights.Length, row => study.Arm[row] == arm);
            var total = rows.Sum(row => weights[row]);
            var kept = Array.FindAll(rows, row => !atoms.Contains(study.Y[row]));
            return new WeightedKernel(Gather.Rows(study.Y, kept), Array.ConvertAll(kept, row => weights[row] / total));
        }
    }

    public double Density(double y)
    {
        var sum = 0.0;
        var first = Bisection.FirstIndex(_values.Length, row => _values[row] >= y - Reach * _bandwidth);
        for (var row = first; row < _values.Length && _values[row] <= y + Reach * _bandwidth; row++)
        {
            var distance = (y - _values[row]) / _bandwidth;
            sum += _shares[row] * Math.Exp(-distance * distance / 2);
        }

        return sum / (_bandwidth * Math.Sqrt(2 * Math.PI));
    }

    // Logistic regression by Newton's method.
    private static double[] Propensity(StressStudy study)
    {
        double[][] terms = [Array.ConvertAll(study.Arm, _ => 1.0), .. study.Covariates];
        var coefficients = new double[terms.Length];
        for (var step = 0; step < 8; step++)
        {
            var chances = Chances();
            var information = Matrix.Gram(terms, Array.ConvertAll(chances, chance => chance * (1 - chance)));
            var score = Matrix.Apply(terms, [.. chances.Select((chance, row) => study.Arm[row] - chance)]);
            VectorMath.AddScaled(coefficients, 1, Cholesky.Of(information)!.Solve(score));
        }

        return Chances();

        double[] Chances() =>
            Array.ConvertAll(Matrix.Combine(coefficients, terms), logit => 1 / (1 + Math.Exp(-logit)));
    }

    private double Quantile(double weight)
    {
        var row = 0;
        for (; weight > _shares[row]; row++)
            weight -= _shares[row];
        return _values[row];
    }
}
