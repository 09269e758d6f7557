using System.Runtime.CompilerServices;
using CounterfactualDensity.Distances;

namespace CounterfactualDensity.Effects;

/// <summary>A distance between two whole laws on a <see cref="Support"/>: the sum over its points of weight times F(p, q).</summary>
internal sealed class LawDistance
{
    private const double FloorRows = 0.5;

    private readonly IDistance _distance;
    private readonly double[] _weights;
    private readonly double[] _oneRow;
    private readonly double _tangent;

    public LawDistance(IDistance distance, Support support, SplineSeries series)
    {
        (_distance, _weights, _oneRow) = (distance, support.Weights, series.OneRow);

        // Taking away F's tangent at p = q changes nothing for two laws of mass one, and leaves no point with a negative term.
        _tangent = distance.At(1, 1).P;
    }

    public bool NeedsPositive => _distance.NeedsPositive;

    public double[] Weights => _weights;

    /// <summary>Where F needs it, raises a law in place to at least what so many observations would give.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Floor(double[] law, double rows = FloorRows)
    {
        if (!NeedsPositive) return law;
        for (var point = 0; point < law.Length; point++) law[point] = Math.Max(law[point], rows * _oneRow[point]);
        return law;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Between(double[] p, double[] q)
    {
        var total = 0.0;
        for (var point = 0; point < p.Length; point++) total += _weights[point] * (_distance.Value(p[point], q[point]) - _tangent * (p[point] - q[point]));
        return total;
    }

    /// <summary>The paper's lambda_1 and lambda_0, the derivatives in p and in q: each [Points].</summary>
    public (double[] P, double[] Q) Derivatives(double[] p, double[] q)
    {
        var (inP, inQ) = (new double[p.Length], new double[p.Length]);
        for (var point = 0; point < p.Length; point++)
        {
            var terms = _distance.At(p[point], q[point]);
            (inP[point], inQ[point]) = (terms.P - _tangent, terms.Q + _tangent);
        }

        return (inP, inQ);
    }
}
