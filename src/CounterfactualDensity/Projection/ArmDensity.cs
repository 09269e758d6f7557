using System.Runtime.CompilerServices;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pilot;

namespace CounterfactualDensity.Projection;

/// <summary>
/// What a cross-fit says about one arm's density, at the quadrature's nodes. All of the arm's candidates share one.
/// </summary>
internal sealed class ArmDensity
{
    private static readonly ConditionalWeakTable<CrossFit, ArmDensity?[]> Shared = [];

    private readonly Dictionary<int, Target[]> _samplesByPairs = [];

    private ArmDensity(CrossFit fit, int arm)
    {
        Fit = fit;
        Arm = arm;
        Quadrature = new Quadrature(fit.Grid);
        Nodes = new BasisTable(Quadrature.Nodes);
        for (var cell = 0; cell < fit.Grid.Cells; cell++)
            Observations += fit.Total.Counts[arm * fit.Grid.Slots + cell];
        var features = fit.Grid.Features;
        var first = arm * features;
        FeatureCovariance = new double[features][];
        for (var row = 0; row < features; row++)
            FeatureCovariance[row] = fit.MeanCovariance.AsSpan((first + row) * fit.Size + first, features).ToArray();
        Part = new ContinuousPart(Quadrature, fit.Pooled.MeanOf(arm));
        Folds = FoldDensity.Of(fit, arm, Quadrature, Part);
        Pilot = TwicedPilot.Choose(Quadrature, Folds, Observations);
        Target = Pilot.Of(Part.Density);
        PlugIn = Pilot.Of(new ContinuousPart(Quadrature, fit.Pooled.PlugInOf(arm)).Density);
    }

    public CrossFit Fit { get; }

    public int Arm { get; }

    public Quadrature Quadrature { get; }

    public BasisTable Nodes { get; }

    /// <summary>Built on first use. Threads may race to build it, and all of them build the same.</summary>
    public MassCheck Mass => field ??= new MassCheck(Fit.Grid);

    /// <summary>The arm's observed outcomes inside the range and off the atoms.</summary>
    public double Observations { get; }

    /// <summary>This arm's block of <see cref="CrossFit.MeanCovariance"/>: [Features][Features].</summary>
    public double[][] FeatureCovariance { get; }

    public ContinuousPart Part { get; }

    public FoldDensity[] Folds { get; }

    public TwicedPilot Pilot { get; }

    /// <summary>
    /// Its pilot is smoothed from the doubly robust density, so a projection is a function of the feature means alone.
    /// </summary>
    public Target Target { get; }

    /// <summary>The outcome model's density, without the one-step correction.</summary>
    public Target PlugIn { get; }

    public static ArmDensity Of(CrossFit fit, int arm)
    {
        var arms = Shared.GetValue(fit, key => new ArmDensity?[key.Arms]);
        return arms[arm] ??= new ArmDensity(fit, arm);
    }

    public DensityFamily Family(ModelSpec model) => DensityFamily.Of(model, Nodes, Quadrature.Weights);

    /// <summary>
    /// What might have been seen if the pilot were the truth, in antithetic pairs. See
    /// <see cref="ProjectionBootstrap"/>.
    /// </summary>
    /// <param name="parameters">How many the model has.</param>
    public Target[] BootstrapSamples(int parameters)
    {
        var blocks = (int)Math.Ceiling(Tuning.BootstrapPairsPerParameter * parameters / (double)Tuning.BootstrapBlock);
        var pairs = blocks * Tuning.BootstrapBlock;
        lock (_samplesByPairs)
        {
            if (_samplesByPairs.TryGetValue(pairs, out var known))
                return known;
            var errors = SamplingNoise.Draw(this, pairs);
            Target[] samples = [.. errors.SelectMany(error => new[] { Disturbed(1, error), Disturbed(-1, error) })];
            _samplesByPairs.Add(pairs, samples);
            return samples;
        }
    }

    /// <summary>The covariance of quantities with the given gradients in this arm's features: [count][count].</summary>
    public double[][] Covariance(double[][] gradients) =>
        Array.ConvertAll(gradients, gradient => Matrix.Apply(gradients, Matrix.Apply(FeatureCovariance, gradient)));

    public double StandardError(double[] gradient) => Math.Sqrt(Math.Max(0, Covariance([gradient])[0][0]));

    private Target Disturbed(double sign, double[] noise) => Pilot.Of(Matrix.Combine([1, sign], [Target.Pilot, noise]));
}
