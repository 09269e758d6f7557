using CounterfactualDensity.Distances;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Selection;

/// <summary>The held-out one-step distance to a weighted sum of candidates, as a function of the weights.</summary>
/// <param name="curves">[splits][candidates][nodes].</param>
internal sealed class AggregateRisk(
    ValidationSplit[] splits,
    double[][][] curves,
    double[] nodeWeights,
    Distance distance
)
{
    public Expansion At(double[] weights)
    {
        var value = 0.0;
        var slopes = Matrix.Zero(splits.Length, nodeWeights.Length);
        var secondDerivatives = Matrix.Zero(splits.Length, nodeWeights.Length);
        for (var split = 0; split < splits.Length; split++)
        {
            var sum = Matrix.Combine(weights, curves[split]);
            for (var node = 0; node < sum.Length; node++)
            {
                var (loss, slope, secondDerivative) = splits[split].HeldOut.Loss(distance, node, sum[node]);
                var share = splits[split].Share * nodeWeights[node];
                value += share * loss;
                slopes[split][node] = share * slope;
                secondDerivatives[split][node] = share * secondDerivative;
            }
        }

        return new Expansion(value, Gradient, Hessian);

        double[] Gradient()
        {
            var gradient = new double[weights.Length];
            for (var split = 0; split < splits.Length; split++)
                VectorMath.AddScaled(gradient, 1, Matrix.Apply(curves[split], slopes[split]));
            return gradient;
        }

        double[][] Hessian()
        {
            var hessian = Matrix.Zero(weights.Length, weights.Length);
            for (var split = 0; split < splits.Length; split++)
            {
                foreach (var (row, part) in hessian.Zip(Matrix.Gram(curves[split], secondDerivatives[split])))
                    VectorMath.AddScaled(row, 1, part);
            }

            return hessian;
        }
    }
}
