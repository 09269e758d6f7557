using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pilot;

namespace CounterfactualDensity.Projection;

/// <summary>
/// The pilot of a projection: p = S d + S (d - S d), kept positive and normalised (twicing: Tukey 1977). A pilot's
/// squared error biases the projection, and smoothing the residual back in removes most of what S takes from peaks and
/// adds to the ends.
/// </summary>
internal sealed class TwicedPilot(Quadrature quadrature, double bandwidth)
{
    private readonly Smoother _smoother = new(quadrature, bandwidth);

    /// <summary>Narrows the bandwidth for as long as the held-out L2 risk falls, then undersmooths.</summary>
    public static TwicedPilot Choose(Quadrature quadrature, FoldDensity[] folds, double observations)
    {
        var bandwidth = Tuning.WidestBandwidth * Math.Pow(Math.Max(observations, 1), -0.2);
        var least = Risk(bandwidth);
        for (var step = 0; step < Tuning.BandwidthSteps; step++)
        {
            var risk = Risk(bandwidth / Math.Sqrt(2));
            if (!(risk < least))
                break;
            bandwidth /= Math.Sqrt(2);
            least = risk;
        }

        return new TwicedPilot(quadrature, Tuning.Undersmoothing * bandwidth);

        double Risk(double width)
        {
            var pilot = new TwicedPilot(quadrature, width);
            var risk = 0.0;
            foreach (var fold in folds)
            {
                var p = pilot.Of(fold.Others).Pilot;
                var weighted = VectorMath.Times(p, quadrature.Weights);
                risk += fold.Share * (VectorMath.Dot(weighted, p) - 2 * VectorMath.Dot(weighted, fold.Own));
            }

            return risk;
        }
    }

    /// <summary>A signed density at the nodes, with its pilot.</summary>
    public Target Of(double[] signed)
    {
        var once = _smoother.Apply(signed);
        var pilot = _smoother.Apply(once);
        for (var node = 0; node < pilot.Length; node++)
        {
            var twiced = 2 * once[node] - pilot[node];
            var least = Math.Max(Tuning.LeastTwicedShare * once[node], Tuning.PilotFloor);
            pilot[node] = Math.Max(twiced, least);
        }

        return new Target(signed, VectorMath.Scaled(1 / quadrature.Integrate(pilot), pilot));
    }
}
