using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Models;

/// <summary>g = q + beta . b, for a base density q. It can be negative.</summary>
internal sealed class LinearSeries : DensityFamily
{
    private readonly ModelSpec _model;
    private readonly double _baseMass;
    private readonly double[] _baseAtNodes;

    public LinearSeries(ModelSpec model, BasisTable nodes, double[] weights)
        : base(nodes, weights)
    {
        _model = model;
        var kernel = BaseKernel(nodes.Points);
        _baseMass = model.Base is null ? 1 : VectorMath.Dot(kernel, weights);
        _baseAtNodes = VectorMath.Scaled(1 / _baseMass, kernel);
    }

    public override bool ReachesZero => true;

    public double[][] Basis => Nodes.Rows(_model.Basis, _model.Size);

    public override ModelCurve Evaluate(double[] parameters, BasisTable at)
    {
        var basis = at.Rows(_model.Basis, _model.Size);
        var density = Matrix.Combine(parameters, basis);
        if (at == Nodes)
            VectorMath.AddScaled(density, 1, _baseAtNodes);
        else
            VectorMath.AddScaled(density, 1 / _baseMass, BaseKernel(at.Points));
        return new ModelCurve(density, basis);
    }

    /// <summary>The L2 projection of a signed density d at the nodes: beta = integral of b (d - q).</summary>
    public double[] L2Projection(double[] density) =>
        Matrix.Apply(Basis, VectorMath.Times(VectorMath.Difference(density, _baseAtNodes), Weights));

    public override IReadOnlyList<double[]> Starts(double[] density) => [ShrinkUntilPositive(L2Projection(density))];

    // The Beta density up to a constant, scaled to be one at its mean so that large shapes do not underflow.
    private double[] BaseKernel(double[] points)
    {
        var kernel = new double[points.Length];
        Array.Fill(kernel, 1);
        if (_model.Base is not var (alpha, beta))
            return kernel;
        var mean = alpha / (alpha + beta);
        for (var point = 0; point < points.Length; point++)
        {
            var u = Math.Clamp(points[point], 1e-9, 1 - 1e-9);
            kernel[point] = Math.Exp((alpha - 1) * Math.Log(u / mean) + (beta - 1) * Math.Log((1 - u) / (1 - mean)));
        }

        return kernel;
    }
}
