using System.Runtime.CompilerServices;
using CounterfactualDensity.Distances;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Projection;

/// <summary>
/// J = integral of F(p, g) + F_p(p, g) (d - p), the one-step estimate of the distance from the true density to a member
/// g of a family. Its gradient is the one-step estimating equation of Kennedy, Balakrishnan and Wasserman (2023).
/// Constraints are penalties that add nothing until they are reached, so a solution clear of them solves that equation
/// exactly.
/// </summary>
/// <param name="KeepPositive">
/// Whether a barrier keeps g from falling much below <see cref="Tuning.ModelFloor"/>.
/// </param>
internal sealed record OneStepObjective(DensityFamily Family, Distance Distance, Target Target, bool KeepPositive)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Expansion At(double[] parameters)
    {
        var curve = Family.Evaluate(parameters);
        if (KeepPositive && curve.CrossesZero)
            return Expansion.Outside;
        var weights = Family.Weights;
        var value = 0.0;
        var slopes = new double[weights.Length];
        var secondDerivatives = new double[weights.Length];
        for (var node = 0; node < weights.Length; node++)
        {
            var g = curve.Density[node];
            if (KeepPositive && !(g > 0))
                return Expansion.Outside;
            var (loss, slope, secondDerivative) = Target.Loss(Distance, node, g);
            if (KeepPositive && g < Tuning.ModelFloor)
            {
                // The cube of floor / g - 1 outgrows every distance as g falls to zero.
                var excess = Tuning.ModelFloor / g - 1;
                var rate = Tuning.ModelFloor / (g * g);
                loss += excess * excess * excess;
                slope -= 3 * excess * excess * rate;
                secondDerivative += 6 * excess * rate * (rate + excess / g);
            }

            value += weights[node] * loss;
            slopes[node] = weights[node] * slope;
            secondDerivatives[node] = weights[node] * secondDerivative;
        }

        var overshoot = Overshoot(parameters);
        value += Tuning.BoundPenalty * VectorMath.Dot(overshoot, overshoot) / 2;
        return double.IsFinite(value) ? new Expansion(value, Gradient, Hessian) : Expansion.Outside;

        double[] Gradient()
        {
            var gradient = Matrix.Apply(curve.Gradient, slopes);
            VectorMath.AddScaled(gradient, Tuning.BoundPenalty, overshoot);
            return gradient;
        }

        double[][] Hessian()
        {
            var hessian = Matrix.Gram(curve.Gradient, secondDerivatives);
            var curvature = curve.Curvature?.Invoke(slopes);
            for (var j = 0; j < hessian.Length; j++)
            {
                if (curvature is not null)
                    VectorMath.AddScaled(hessian[j], 1, curvature[j]);
                if (overshoot[j] != 0)
                    hessian[j][j] += Tuning.BoundPenalty;
            }

            return hessian;
        }
    }

    public FitStatus StatusOf(Minimum minimum)
    {
        if (!minimum.Converged)
            return FitStatus.NotConverged;
        if (Array.Exists(Overshoot(minimum.Point), excess => excess != 0))
            return FitStatus.OnBound;
        return KeepPositive && Array.Exists(Family.Evaluate(minimum.Point).Density, g => g < Tuning.ModelFloor)
            ? FitStatus.OnFloor
            : FitStatus.Solved;
    }

    private double[] Overshoot(double[] parameters)
    {
        var overshoot = new double[parameters.Length];
        for (var j = 0; j < overshoot.Length; j++)
        {
            var (low, high) = Family.Bounds(j);
            overshoot[j] = parameters[j] - Math.Clamp(parameters[j], low, high);
        }

        return overshoot;
    }
}
