using System.Runtime.CompilerServices;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Effects;

/// <summary>The sampling law of any distance between two noisy series, by adding <see cref="NormalDraws"/> of their noise to true laws.</summary>
internal sealed class DistanceBootstrap
{
    /// <summary>The share of a bias that counts as further noise, where the bias depends on the unknown shape of the true law.</summary>
    public const double BiasDoubt = 0.35;

    private const double Shrinkage = 0.3;
    private const double ErrorsPerStretch = 4;

    private readonly LawDistance _distance;
    private readonly (double[] P, double[] Q)[] _errors;
    private readonly double[] _cushion;
    private readonly double[] _differenceVariance;

    /// <param name="covariance">Of the arm's coefficients, then the reference's: [2 J][2 J].</param>
    public DistanceBootstrap(LawDistance distance, SplineSeries series, double[][] covariance, ulong seed)
    {
        _distance = distance;
        _errors = Array.ConvertAll(NormalDraws.Matching(covariance, seed), terms =>
            (series.Sum(terms), series.Sum(terms.AsSpan(terms.Length / 2)))
        );
        _cushion = new double[series.OneRow.Length];
        _differenceVariance = new double[series.OneRow.Length];
        for (var point = 0; point < _cushion.Length; point++)
        {
            var inP = 0.0;
            var inQ = 0.0;
            var inDifference = 0.0;
            foreach (var error in _errors)
            {
                var p = error.P[point];
                var q = error.Q[point];
                inP += p * p;
                inQ += q * q;
                inDifference = inDifference + (p - q) * (p - q);
            }

            _cushion[point] = Math.Max(Math.Min(inP, inQ) / _errors.Length, Math.Pow(series.OneRow[point] / 2, 2));
            _differenceVariance[point] = inDifference / _errors.Length;
        }
    }

    /// <summary>The distance between two noisy laws, which it overwrites.</summary>
    public double Observe(double[] p, double[] q) => _distance.Between(Cushion(p), Cushion(q));

    /// <summary>The law of <see cref="Observe"/> when the true laws are p and q, with their difference stretched.</summary>
    public SamplingLaw At(double[] p, double[] q, double stretch, double critical)
    {
        (p, q) = Stretched(p, q, stretch);
        var draws = new double[2 * _errors.Length];
        var noisyP = new double[p.Length];
        var noisyQ = new double[q.Length];
        for (var draw = 0; draw < draws.Length; draw++)
        {
            p.CopyTo(noisyP, 0);
            q.CopyTo(noisyQ, 0);
            VectorMath.AddScaled(noisyP, draw % 2 == 0 ? 1 : -1, _errors[draw / 2].P);
            VectorMath.AddScaled(noisyQ, draw % 2 == 0 ? 1 : -1, _errors[draw / 2].Q);
            draws[draw] = Observe(noisyP, noisyQ);
        }

        // Unlike L2's, this bias depends on the true laws' shape, which is known only roughly. Part of it counts as further noise.
        var law = SamplingLaw.Of(_distance.Between(p, q), draws, critical);
        return law.Widened(BiasDoubt * Math.Abs(law.Mean - law.Truth), critical);
    }

    // (x + sqrt(x^2 + 4 s^2)) / 2, for the noise s of the steadier arm. It is about x + s^2 / x, which cancels the upward bias
    // of 1 / x, and it is s at x = 0, so a law that dips to zero by chance cannot blow up a ratio.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Cushion(double[] law)
    {
        if (!_distance.NeedsPositive)
            return law;
        for (var point = 0; point < law.Length; point++)
            law[point] = (law[point] + Math.Sqrt(law[point] * law[point] + 4 * _cushion[point])) / 2;
        return law;
    }

    // A distance that takes any real values depends on p - q alone.
    private (double[] P, double[] Q) Stretched(double[] p, double[] q, double stretch)
    {
        if (!_distance.NeedsPositive)
            return (Difference(p, q, stretch), new double[q.Length]);
        p = Cushion([.. p]);
        q = Cushion([.. q]);
        return stretch > 1
            ? LeastFavourable(p, q, ErrorsPerStretch * (stretch - 1))
            : (OnLogScale(p, q, stretch), OnLogScale(q, p, stretch));
    }

    // The laws moved by so many standard errors in the direction that raises the distance fastest for its noise: Cov times
    // the gradient. A ratio that came out too low most likely did so in a thin tail, and this is where that direction points.
    private (double[] P, double[] Q) LeastFavourable(double[] p, double[] q, double standardErrors)
    {
        var (inP, inQ) = _distance.Derivatives(p, q);
        inP = VectorMath.Times(inP, _distance.Weights);
        inQ = VectorMath.Times(inQ, _distance.Weights);
        var effects = Array.ConvertAll(_errors, error => VectorMath.Dot(inP, error.P) + VectorMath.Dot(inQ, error.Q));
        var factors = VectorMath.Scaled(
            standardErrors / Math.Sqrt(Math.Max(effects.Length * VectorMath.Dot(effects, effects), 1e-300)),
            effects
        );
        return (
            Tilted(p, Array.ConvertAll(_errors, error => error.P)),
            Tilted(q, Array.ConvertAll(_errors, error => error.Q))
        );

        // No law is moved below its noise, where the observed distance no longer follows it. That is ThinTail's concern.
        double[] Tilted(double[] law, double[][] errors) =>
            Normalised([
                .. Matrix
                    .Combine(factors, errors)
                    .Select(
                        (move, point) =>
                            Math.Max(
                                law[point] * Math.Exp(Math.Min(move / law[point], 3)),
                                Math.Min(law[point], Math.Sqrt(_cushion[point]))
                            )
                    ),
            ]);
    }

    private double[] Normalised(double[] law) => VectorMath.Scaled(1 / VectorMath.Dot(_distance.Weights, law), law);

    // Halfway to the other law at stretch 0, and itself at 1.
    private double[] OnLogScale(double[] law, double[] other, double stretch)
    {
        var towards = (1 - stretch) / 2;
        return Normalised([.. law.Select((height, point) => height * Math.Pow(other[point] / height, towards))]);
    }

    // Noise inflates |p - q| most where the truth is zero, so differences within their noise are drawn towards it.
    private double[] Difference(double[] p, double[] q, double stretch) =>
        [
            .. p.Zip(q, (own, other) => own - other)
                .Select(
                    (gap, point) =>
                        gap == 0 ? 0 : stretch * gap / (1 + Shrinkage * _differenceVariance[point] / (gap * gap))
                ),
        ];
}
