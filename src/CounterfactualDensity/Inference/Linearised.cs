using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Inference;

/// <summary>
/// A smooth function of the stacked feature means theta, to first order. Its variance, and its covariance with any
/// other, follow from the gradient: see <see cref="CrossFit.Covariance"/>.
/// </summary>
/// <param name="Gradient">d Value / d theta: [Arms * Features].</param>
internal sealed record Linearised(double Value, double[] Gradient)
{
    public static Linearised operator +(Linearised left, Linearised right) =>
        Combine(left.Value + right.Value, 1, left, 1, right);

    public static Linearised operator -(Linearised left, Linearised right) =>
        Combine(left.Value - right.Value, 1, left, -1, right);

    public static Linearised operator *(Linearised left, Linearised right) =>
        Combine(left.Value * right.Value, right.Value, left, left.Value, right);

    public static Linearised operator /(Linearised left, Linearised right) =>
        Combine(left.Value / right.Value, 1 / right.Value, left, -left.Value / (right.Value * right.Value), right);

    public static Linearised operator *(double factor, Linearised term) =>
        Combine(factor * term.Value, factor, term, 0, term);

    private static Linearised Combine(
        double value,
        double leftFactor,
        Linearised left,
        double rightFactor,
        Linearised right
    ) => new(value, Matrix.Combine([leftFactor, rightFactor], [left.Gradient, right.Gradient]));
}
