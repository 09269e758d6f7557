using System.Runtime.CompilerServices;
using CounterfactualDensity.Distances;

namespace CounterfactualDensity.Effects;

/// <summary>
/// A distance between two whole laws on a <see cref="Support"/>: the sum over its points of weight times F(p, q).
/// </summary>
internal sealed class LawDistance(Distance distance, double[] weights)
{
    // Taking away F's tangent at p = q changes nothing for two laws of mass one, and leaves no point with a negative
    // term.
    private readonly double _tangent = distance.At(1, 1).P;

    public bool NeedsPositive => distance.NeedsPositive;

    public double[] Weights => weights;

    /// <summary>Where F needs positive laws, raises a law to a multiple of <paramref name="least"/>.</summary>
    public double[] Floored(double[] law, double[] least, double multiple) =>
        NeedsPositive ? [.. law.Select((height, point) => Math.Max(height, multiple * least[point]))] : law;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Between(double[] p, double[] q)
    {
        var total = 0.0;
        for (var point = 0; point < p.Length; point++)
            total += weights[point] * (distance.Value(p[point], q[point]) - _tangent * (p[point] - q[point]));
        return total;
    }

    /// <summary>The paper's lambda_1 and lambda_0, the derivatives in p and in q: each [Points].</summary>
    public (double[] P, double[] Q) Derivatives(double[] p, double[] q)
    {
        var inP = new double[p.Length];
        var inQ = new double[p.Length];
        for (var point = 0; point < p.Length; point++)
        {
            var terms = distance.At(p[point], q[point]);
            inP[point] = terms.P - _tangent;
            inQ[point] = terms.Q + _tangent;
        }

        return (inP, inQ);
    }
}
