using CounterfactualDensity.Influence;
using CounterfactualDensity.Learners;

namespace CounterfactualDensity.CrossFitting;

/// <summary>How nuisances are cross-fitted and rows are scored.</summary>
/// <param name="Learner">The engine differs between machines, so it has no default.</param>
internal sealed record CrossFitSettings(LearnerSettings Learner)
{
    public const int DefaultFolds = 5;
    public const long DefaultSeed = 1;

    /// <summary>The default learner, on the engine that this machine has.</summary>
    public CrossFitSettings()
        : this(new LearnerSettings(LearnerKind.BoostedForest, Boosting.Available())) { }

    public int Folds { get; init; } = DefaultFolds;

    public int Repeats { get; init; } = 1;

    public long Seed { get; init; } = DefaultSeed;

    /// <summary>For a trial, each arm's probability of assignment.</summary>
    public double[]? Known { get; init; }

    public AipwScore Score { get; init; } = new(AipwScore.DefaultClip, scaleClip: true);
}
