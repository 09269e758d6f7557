using CounterfactualDensity.Numerics;
using MathNet.Numerics.Distributions;

namespace CounterfactualDensity.Validation.Questions;

/// <summary>The true law of a latent value in one population under one arm: a mixture of normals.</summary>
internal sealed class LatentLaw
{
    // Rounding the centres to this adds 0.00003 to the variance.
    private const double Step = 0.02;
    private const int Reach = 15;

    private readonly (double Centre, double Share)[] _parts;
    private readonly double _spread;

    /// <param name="tilts">How much each of the <paramref name="centres"/> counts.</param>
    public LatentLaw(double[] centres, double[] tilts, double spread)
    {
        var total = tilts.Sum();
        var shares = Gather
            .All(centres.Length)
            .AggregateBy(person => (int)Math.Round(centres[person] / Step), 0.0, (sum, person) => sum + tilts[person]);
        _parts = [.. shares.Select(part => (part.Key * Step, part.Value / total))];
        _spread = spread;
        Mean = VectorMath.Dot(centres, tilts) / total;
    }

    public double Mean { get; }

    public double Density(double value) => _parts.Sum(part => part.Share * Normal.PDF(part.Centre, _spread, value));

    public double AtMost(double value) => _parts.Sum(part => part.Share * Normal.CDF(part.Centre, _spread, value));

    public double Quantile(double probability) =>
        Bisection.LeastValue(-Reach, Reach, 20, value => AtMost(value) >= probability);

    /// <summary>By the midpoint rule, which is exact for a jump at a multiple of 0.02.</summary>
    public double MeanOf(Func<double, double> function) =>
        Enumerable
            .Range(0, (int)(2 * Reach / Step))
            .Select(step => step * Step - Reach)
            .Sum(low => function(low + Step / 2) * (AtMost(low + Step) - AtMost(low)));
}
