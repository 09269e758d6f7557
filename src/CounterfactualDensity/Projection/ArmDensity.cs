using System.Runtime.CompilerServices;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Models;
using CounterfactualDensity.Pilot;

namespace CounterfactualDensity.Projection;

/// <summary>What a cross-fit says about one arm's density, at the quadrature's nodes. All of the arm's candidates share one.</summary>
internal sealed class ArmDensity
{
    private static readonly ConditionalWeakTable<CrossFit, ArmDensity?[]> Shared = [];

    private ArmDensity(CrossFit fit, int arm)
    {
        (Fit, Arm, Quadrature) = (fit, arm, new Quadrature(fit.Grid));
        Nodes = new BasisTable(Quadrature.Nodes);
        for (var cell = 0; cell < fit.Grid.Cells; cell++) Observations += fit.Total.Counts[arm * fit.Grid.Slots + cell];
        Smoother = Smoother.For(Quadrature, Observations);
        Part = new ContinuousPart(Quadrature, fit.Pooled.MeanOf(arm));
        Pilot = new PilotDensity(Quadrature, Smoother, fit.Pooled.MeanOf(arm));
        Target = new Target(Part.Density, Pilot.Values);
        PlugIn = TargetOf(fit.Pooled.PlugInOf(arm));
    }

    public CrossFit Fit { get; }

    public int Arm { get; }

    public Quadrature Quadrature { get; }

    public BasisTable Nodes { get; }

    /// <summary>The arm's observed outcomes inside the range and off the atoms.</summary>
    public double Observations { get; }

    public Smoother Smoother { get; }

    public ContinuousPart Part { get; }

    /// <summary>Smoothed from the doubly robust means, so that a projection is a function of those means alone.</summary>
    public PilotDensity Pilot { get; }

    public Target Target { get; }

    /// <summary>The outcome model's density, without the one-step correction.</summary>
    public Target PlugIn { get; }

    public static ArmDensity Of(CrossFit fit, int arm) => Shared.GetValue(fit, key => new ArmDensity?[key.Arms])[arm] ??= new ArmDensity(fit, arm);

    public DensityFamily Family(ModelSpec model) => DensityFamily.Of(model, Nodes, Quadrature.Weights);

    /// <param name="features">Feature means of this arm: [Features].</param>
    public Target TargetOf(ReadOnlySpan<double> features) =>
        new(new ContinuousPart(Quadrature, features).Density, new PilotDensity(Quadrature, Smoother, features).Values);

    /// <summary>The covariance of quantities with the given gradients in this arm's features: [count][count].</summary>
    public double[][] Covariance(double[][] gradients) => Fit.Covariance(Array.ConvertAll(gradients, gradient => Fit.Stack(Arm, gradient)));

    public double StandardError(double[] gradient) => Fit.StandardError(Fit.Stack(Arm, gradient));
}
