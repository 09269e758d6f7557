using System.Runtime.CompilerServices;
using CounterfactualDensity.Distances;

namespace CounterfactualDensity.Projection;

/// <summary>The density to be approximated, as the one-step estimator sees it. Both arrays are at the nodes.</summary>
/// <param name="Signed">The doubly robust density d.</param>
/// <param name="Pilot">The positive density p around which distances are expanded.</param>
internal sealed record Target(double[] Signed, double[] Pilot)
{
    /// <summary>
    /// The integrand F(p, g) + F_p(p, g) (d - p) of the one-step distance to g, and its first two derivatives in g.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Value, double Slope, double SecondDerivative) Loss(Distance distance, int node, double g)
    {
        var terms = distance.At(Pilot[node], g);
        var residual = Signed[node] - Pilot[node];
        return (terms.F + terms.P * residual, terms.Q + terms.PQ * residual, terms.QQ + terms.PQQ * residual);
    }
}
