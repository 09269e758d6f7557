using System.Globalization;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Models;

/// <summary>A member g of a family at some points, with its derivatives in the parameters.</summary>
/// <param name="Density">g: [points].</param>
/// <param name="Gradient">dg / d parameter: [parameters][points].</param>
/// <param name="Curvature">
/// Maps r: [points] to the sum of r d2g: [parameters][parameters]. Null if g is linear in the parameters.
/// </param>
/// <param name="CrossesZero">Whether g has a zero between two points that their values do not show.</param>
internal sealed record ModelCurve(
    double[] Density,
    double[][] Gradient,
    Func<double[], double[][]>? Curvature = null,
    bool CrossesZero = false
);

/// <summary>The coefficients that users see, with their derivatives in the parameters: [terms][parameters].</summary>
internal sealed record ReportedCoefficients(double[] Values, double[][] Jacobian);

/// <summary>Densities g(u; parameters) on [0, 1], each with integral one under a quadrature rule.</summary>
/// <param name="nodes">The rule's nodes.</param>
/// <param name="weights">The rule's weights.</param>
internal abstract class DensityFamily(BasisTable nodes, double[] weights)
{
    public BasisTable Nodes => nodes;

    public double[] Weights => weights;

    /// <summary>Whether g can reach zero at finite parameters.</summary>
    public virtual bool ReachesZero => false;

    public static DensityFamily Of(ModelSpec model, BasisTable nodes, double[] weights) =>
        model.Family switch
        {
            ModelFamily.Series => new LinearSeries(model, nodes, weights),
            ModelFamily.Exponential => new ExponentialFamily(model, nodes, weights),
            ModelFamily.SquareRoot => new SquareRootSeries(model, nodes, weights),
            ModelFamily.Mixture => new GaussianMixture(model.Size, nodes, weights),
            _ => throw new ArgumentOutOfRangeException(nameof(model), model.Family, "Unknown family."),
        };

    public static int ParameterCount(ModelSpec model) =>
        model.Family == ModelFamily.Mixture ? 3 * model.Size - 1 : model.Size;

    /// <summary>The names of the reported coefficients.</summary>
    public static string[] Terms(ModelSpec model)
    {
        if (model.Family == ModelFamily.Mixture)
            return GaussianMixture.Terms(model.Size);
        var terms = new string[model.Size];
        for (var term = 0; term < terms.Length; term++)
            terms[term] = (term + 1).ToString(CultureInfo.InvariantCulture);
        return terms;
    }

    /// <summary>The values that a reported coefficient can take.</summary>
    public static (double Low, double High) Limits(ModelSpec model, int term) =>
        model.Family == ModelFamily.Mixture
            ? GaussianMixture.Limits(model.Size, term)
            : (double.NegativeInfinity, double.PositiveInfinity);

    public ModelCurve Evaluate(double[] parameters) => Evaluate(parameters, nodes);

    public abstract ModelCurve Evaluate(double[] parameters, BasisTable at);

    /// <summary>Where to start looking for the member nearest a positive density, given at the nodes.</summary>
    public abstract IReadOnlyList<double[]> Starts(double[] density);

    /// <summary>The range outside which a parameter no longer describes anything in the data.</summary>
    public virtual (double Low, double High) Bounds(int parameter) =>
        (double.NegativeInfinity, double.PositiveInfinity);

    public virtual ReportedCoefficients Report(double[] parameters) =>
        new(parameters, Matrix.Identity(parameters.Length));

    /// <summary>Shrinks a start toward zero until its density is well above zero, if it ever is.</summary>
    protected double[] ShrinkUntilPositive(double[] start)
    {
        for (var attempt = 0; attempt < 40; attempt++)
        {
            var curve = Evaluate(start);
            if (!curve.CrossesZero && Array.TrueForAll(curve.Density, value => value > 0.02))
                return start;
            start = VectorMath.Scaled(0.9, start);
        }

        return new double[start.Length];
    }
}
