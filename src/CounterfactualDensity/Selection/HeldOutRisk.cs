using CounterfactualDensity.Distances;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Projection;

namespace CounterfactualDensity.Selection;

/// <summary>
/// How near a candidate is to the true density, when it is fitted on each <see cref="ValidationSplit"/>'s training rows
/// and scored on the held-out rows. Gradients are in the arm's feature means, with the fitted curves held fixed:
/// [Features].
/// </summary>
/// <param name="Risk">
/// Under L2 the pseudo-risk, integral of g^2 - 2 g d. Under another distance, its one-step estimate.
/// </param>
/// <param name="Distance">
/// The one-step estimate of the distance itself, with what the pilot's noise takes from it put back.
/// </param>
internal sealed record HeldOutRisk(double Risk, double[] RiskGradient, double Distance, double[] DistanceGradient)
{
    public static HeldOutRisk Unknown { get; } = new(double.NaN, [], double.NaN, []);

    /// <summary>A fitted curve as it is scored: a valid density, and positive if the distance needs that.</summary>
    public static double[] Scored(double[] curve, double[] weights, Distance distance)
    {
        var valid = ValidDensity.Of(curve, weights);
        return distance.NeedsPositive
            ? Array.ConvertAll(valid, g => (1 - Tuning.UniformShare) * g + Tuning.UniformShare)
            : valid;
    }

    /// <param name="parts">Into how many the rows were divided: the folds of one repeat, or two halves.</param>
    /// <param name="curves">The candidate as fitted on each split: [splits][nodes].</param>
    public static HeldOutRisk Of(
        ArmDensity arm,
        ValidationSplit[] splits,
        int parts,
        double[][] curves,
        Distance distance
    )
    {
        if (splits.Length == 0)
            return Unknown;

        var weights = arm.Quadrature.Weights;
        var total = 0.0;
        var pseudoRisk = 0.0;
        var influence = new double[weights.Length];
        var pseudoInfluence = new double[weights.Length];
        var meanPilot = Matrix.Combine(
            Array.ConvertAll(splits, split => split.Share),
            Array.ConvertAll(splits, split => split.HeldOut.Pilot)
        );
        var noiseLoss = 0.0;
        for (var index = 0; index < splits.Length; index++)
        {
            var (signed, pilot) = splits[index].HeldOut;
            var share = splits[index].Share;
            var g = Scored(curves[index], weights, distance);
            for (var node = 0; node < g.Length; node++)
            {
                var terms = distance.At(pilot[node], g[node]);
                total += share * weights[node] * (terms.F + terms.P * (signed[node] - pilot[node]));
                pseudoRisk += share * weights[node] * g[node] * (g[node] - 2 * signed[node]);
                influence[node] += share * terms.P;

                // The estimate falls short by about F_pp Var(p) / 2. The pilots' spread over the splits gives that, as
                // a jackknife does.
                var centre = distance.At(meanPilot[node], g[node]);
                noiseLoss += share * weights[node] * (terms.F - centre.F - centre.P * (pilot[node] - meanPilot[node]));
            }

            VectorMath.AddScaled(pseudoInfluence, -2 * share, g);
        }

        var gradient = arm.Part.Gradient(influence);
        var corrected = total + parts * noiseLoss;
        return distance.IsQuadratic
            ? new(pseudoRisk, arm.Part.Gradient(pseudoInfluence), corrected, gradient)
            : new(total, gradient, corrected, gradient);
    }
}
