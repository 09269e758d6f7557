using System.Runtime.CompilerServices;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Effects;

/// <summary>
/// The sampling law of any distance between two noisy series, by a parametric bootstrap (Efron and Tibshirani 1993):
/// <see cref="NormalDraws"/> of their noise are added to true laws.
/// </summary>
internal sealed class DistanceBootstrap
{
    private readonly LawDistance _distance;
    private readonly (double[] P, double[] Q)[] _errors;
    private readonly double[] _floorVariance;
    private readonly double[] _differenceVariance;

    /// <param name="covariance">Of the arm's coefficients, then the reference's: [2 J][2 J].</param>
    public DistanceBootstrap(LawDistance distance, SplineSeries series, double[][] covariance, ulong seed)
    {
        _distance = distance;
        var draws = NormalDraws.WithCovariance(covariance, Tuning.DistanceDraws, new RandomStream(seed));
        _errors = Array.ConvertAll(draws, terms => (series.Sum(terms), series.Sum(terms.AsSpan(terms.Length / 2))));
        _floorVariance = new double[series.OneRow.Length];
        _differenceVariance = new double[series.OneRow.Length];
        for (var point = 0; point < _floorVariance.Length; point++)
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
                inDifference += (p - q) * (p - q);
            }

            var steadierVariance = Math.Min(inP, inQ) / _errors.Length;
            _floorVariance[point] = Math.Max(steadierVariance, Math.Pow(Tuning.FloorRows * series.OneRow[point], 2));
            _differenceVariance[point] = inDifference / _errors.Length;
        }
    }

    /// <summary>The distance between two noisy laws, which it overwrites.</summary>
    public double Observe(double[] p, double[] q) => _distance.Between(SoftFloor(p), SoftFloor(q));

    /// <summary>
    /// The law of <see cref="Observe"/> when the true laws are p and q, with their difference multiplied.
    /// </summary>
    public SamplingLaw At(double[] p, double[] q, double multiple, double critical)
    {
        (p, q) = OnPath(p, q, multiple);
        var draws = new double[2 * _errors.Length];
        var noisyP = new double[p.Length];
        var noisyQ = new double[q.Length];
        for (var draw = 0; draw < draws.Length; draw++)
        {
            p.CopyTo(noisyP, 0);
            q.CopyTo(noisyQ, 0);
            var sign = draw % 2 == 0 ? 1 : -1;
            VectorMath.AddScaled(noisyP, sign, _errors[draw / 2].P);
            VectorMath.AddScaled(noisyQ, sign, _errors[draw / 2].Q);
            draws[draw] = Observe(noisyP, noisyQ);
        }

        // Unlike L2's, this bias depends on the true laws' shape, which is known only roughly. Part of it counts as
        // further noise.
        var law = SamplingLaw.Of(_distance.Between(p, q), draws, critical);
        return law.Widened(Tuning.BiasUncertainty * Math.Abs(law.Mean - law.Truth), critical);
    }

    // (x + sqrt(x^2 + 4 s^2)) / 2, for the noise s of the steadier arm. It is about x + s^2 / x, which cancels the
    // upward bias of 1 / x, and it is s at x = 0, so a law that dips to zero by chance cannot blow up a ratio.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] SoftFloor(double[] law)
    {
        if (!_distance.NeedsPositive)
            return law;
        for (var point = 0; point < law.Length; point++)
            law[point] = (law[point] + Math.Sqrt(law[point] * law[point] + 4 * _floorVariance[point])) / 2;
        return law;
    }

    // A distance that takes any real values depends on p - q alone.
    private (double[] P, double[] Q) OnPath(double[] p, double[] q, double multiple)
    {
        if (!_distance.NeedsPositive)
            return (Difference(p, q, multiple), new double[q.Length]);
        p = SoftFloor([.. p]);
        q = SoftFloor([.. q]);
        return multiple > 1
            ? LeastFavourable(p, q, Tuning.ErrorsPerMultiple * (multiple - 1))
            : (OnLogScale(p, q, multiple), OnLogScale(q, p, multiple));
    }

    // The laws moved by so many standard errors in the direction that raises the distance fastest for its noise: Cov
    // times the gradient. A ratio that came out too low most likely did so in a thin tail, and this is where that
    // direction points.
    private (double[] P, double[] Q) LeastFavourable(double[] p, double[] q, double standardErrors)
    {
        var (inP, inQ) = _distance.Derivatives(p, q);
        inP = VectorMath.Times(inP, _distance.Weights);
        inQ = VectorMath.Times(inQ, _distance.Weights);
        var effects = Array.ConvertAll(_errors, error => VectorMath.Dot(inP, error.P) + VectorMath.Dot(inQ, error.Q));
        var norm = Math.Sqrt(Math.Max(effects.Length * VectorMath.Dot(effects, effects), 1e-300));
        var factors = VectorMath.Scaled(standardErrors / norm, effects);
        return (
            Tilted(p, Array.ConvertAll(_errors, error => error.P)),
            Tilted(q, Array.ConvertAll(_errors, error => error.Q))
        );

        double[] Tilted(double[] law, double[][] errors)
        {
            var moves = Matrix.Combine(factors, errors);
            var tilted = new double[law.Length];
            for (var point = 0; point < law.Length; point++)
            {
                var logTilt = Math.Min(moves[point] / law[point], Tuning.LargestLogTilt);

                // No law is moved below its noise, where the observed distance no longer follows it. That is ThinTail's
                // concern.
                var least = Math.Min(law[point], Math.Sqrt(_floorVariance[point]));
                tilted[point] = Math.Max(law[point] * Math.Exp(logTilt), least);
            }

            return Normalised(tilted);
        }
    }

    private double[] Normalised(double[] law) => VectorMath.Scaled(1 / VectorMath.Dot(_distance.Weights, law), law);

    // Halfway to the other law at multiple 0, and itself at 1.
    private double[] OnLogScale(double[] law, double[] other, double multiple)
    {
        var towards = (1 - multiple) / 2;
        return Normalised([.. law.Select((height, point) => height * Math.Pow(other[point] / height, towards))]);
    }

    // Noise inflates |p - q| most where the truth is zero, so differences within their noise are drawn towards it.
    private double[] Difference(double[] p, double[] q, double multiple)
    {
        var shrunk = new double[p.Length];
        for (var point = 0; point < p.Length; point++)
        {
            var gap = p[point] - q[point];
            if (gap == 0)
                continue;
            var noiseRatio = Tuning.DifferenceShrinkage * _differenceVariance[point] / (gap * gap);
            shrunk[point] = multiple * gap / (1 + noiseRatio);
        }

        return shrunk;
    }
}
