using CounterfactualDensity.Distances;
using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Projection;

namespace CounterfactualDensity.Selection;

/// <summary>
/// Convex or linear aggregation of candidates (Tsybakov 2003). Across folds, one set of weights minimises the held-out
/// risk and is applied to the fits on all rows. Nested, as in the paper's Steps 1 to 4, each half weights the other
/// half's fits and the two sums are averaged.
/// </summary>
internal static class Aggregation
{
    public static (double[] Weights, LinearisedCurve Curve) Of(
        ArmDensity arm,
        ValidationSplit[] splits,
        bool nested,
        CandidateFit[] candidates,
        SelectionSettings settings
    )
    {
        var convex = settings.Rule == SelectionRule.Convex;
        var families = Array.ConvertAll(candidates, candidate => arm.Family(candidate.Model));
        if (!nested)
        {
            var weights = Weigh([.. Enumerable.Range(0, splits.Length)]);
            return (weights, Combine(weights, candidate => candidate.Projection.Parameters).MadeValid(arm));
        }

        double[][] halfWeights = [Weigh([0]), Weigh([1])];
        LinearisedCurve[] sums =
        [
            .. halfWeights.Select((weights, half) => Combine(weights, candidate => candidate.SplitParameters[half])),
        ];
        return (Matrix.Combine([0.5, 0.5], halfWeights), LinearisedCurve.Sum(sums, [0.5, 0.5]).MadeValid(arm));

        double[] Weigh(int[] among)
        {
            var risk = new AggregateRisk(
                Array.ConvertAll(among, split => splits[split]),
                Array.ConvertAll(among, CurvesOn),
                arm.Quadrature.Weights,
                convex ? settings.Distance : KnownDistances.L2
            );
            return convex
                ? ConvexWeights.Minimise(risk.At, candidates.Length)
                : LinearWeights(risk.At(new double[candidates.Length]));
        }

        double[][] CurvesOn(int split)
        {
            var curves = candidates.Select(
                (candidate, index) => families[index].Evaluate(candidate.SplitParameters[split]).Density
            );
            if (convex)
                curves = curves.Select(curve => HeldOutRisk.Scored(curve, arm.Quadrature.Weights, settings.Distance));
            return [.. curves];
        }

        LinearisedCurve Combine(double[] weights, Func<CandidateFit, double[]> parameters)
        {
            var used = Enumerable.Range(0, candidates.Length).Where(index => weights[index] != 0).ToArray();
            var curves = Array.ConvertAll(used, index =>
                LinearisedCurve.Of(
                    families[index],
                    parameters(candidates[index]),
                    candidates[index].Projection.Jacobian
                )
            );
            var factors = Array.ConvertAll(used, index => weights[index]);
            return convex
                ? LinearisedCurve.Sum(Array.ConvertAll(curves, curve => curve.MadeValid(arm)), factors)
                : InSpan(arm, curves, factors);
        }
    }

    // The L2 risk is quadratic, so one Newton step from zero minimises it. Every candidate integrates to one, and the
    // sum must too: the step is corrected along H^-1 1. The ridge shares weight between candidates that coincide.
    private static double[] LinearWeights(Expansion atZero)
    {
        var factor = RidgedFactor(atZero.Hessian());
        var weights = VectorMath.Scaled(-1, factor.Solve(atZero.Gradient()));
        var correction = factor.Solve(Array.ConvertAll(weights, _ => 1.0));
        VectorMath.AddScaled(weights, (1 - weights.Sum()) / correction.Sum(), correction);
        return weights;
    }

    // Free weights follow the data, so they cannot be held fixed. Along the differences between candidates the sum
    // moves as the L2 projection of d on them does, and only in other directions does it move with the candidates.
    private static LinearisedCurve InSpan(ArmDensity arm, LinearisedCurve[] curves, double[] weights)
    {
        var sum = LinearisedCurve.Sum(curves, weights);
        if (curves.Length == 1)
            return sum;
        var span = Differences(arm.Nodes);
        var shapes = sum.At(arm.Nodes).Gradient;
        var gram = Matrix.Gram(span, arm.Quadrature.Weights);
        var duals = Matrix.Product(RidgedFactor(gram).Inverse(), span);
        var loadings = duals.Select(dual =>
        {
            var overlaps = Matrix.Apply(shapes, VectorMath.Times(dual, arm.Quadrature.Weights));
            return VectorMath.Difference(arm.Part.Gradient(dual), Matrix.Combine(overlaps, sum.Loadings));
        });
        return new LinearisedCurve(
            points =>
            {
                var curve = sum.At(points);
                return curve with { Gradient = [.. curve.Gradient, .. Differences(points)] };
            },
            [.. sum.Loadings, .. loadings]
        );

        double[][] Differences(BasisTable points)
        {
            var densities = Array.ConvertAll(curves, curve => curve.At(points).Density);
            return Array.ConvertAll(densities[1..], density => VectorMath.Difference(density, densities[0]));
        }
    }

    private static Cholesky RidgedFactor(double[][] gram) =>
        Cholesky.Of(gram, 1e-9 * Matrix.Diagonal(gram).Append(1e-3).Max())
        ?? throw new ArithmeticException("The candidates' densities are not finite.");
}
