using CounterfactualDensity.CrossFitting;

namespace CounterfactualDensity;

/// <summary>Settings for <see cref="CounterfactualFit.Run"/>. The defaults are those of a study file.</summary>
public sealed class FitOptions
{
    /// <summary>
    /// Each row's sampling weight: finite and not negative. Only their ratios matter. Null weighs rows alike.
    /// </summary>
    public IReadOnlyList<double>? Weights { get; init; }

    /// <summary>
    /// How many people each row stands for: not negative, and at most 50,000,000 in all. The result is that of the rows
    /// written out so many times. Null counts each row once.
    /// </summary>
    public IReadOnlyList<int>? Frequencies { get; init; }

    /// <summary>Each row's cluster, as any number. Null treats rows as independent.</summary>
    public IReadOnlyList<int>? Clusters { get; init; }

    /// <summary>
    /// The outcome's range, which is then mapped linearly onto [0, 1]. Null chooses a range and a transform from the
    /// data.
    /// </summary>
    public (double Low, double High)? Range { get; init; }

    /// <summary>Whom the estimates describe. The default is everyone.</summary>
    public TargetPopulation Population { get; init; }

    /// <summary>
    /// The arm whose people <see cref="TargetPopulation.Treated"/> means. Null takes the higher of two.
    /// </summary>
    public int? TreatedArm { get; init; }

    /// <summary>
    /// The factors, from 1 to 100, by which something unmeasured may change the odds of treatment. At most 10, and none
    /// by default. They need two arms, and any population but overlap. See <see cref="CounterfactualFit.Sensitivity"/>.
    /// </summary>
    public IReadOnlyList<double> SensitivityOdds { get; init; } = [];

    /// <summary>
    /// Intervals (Low, High] of the outcome whose probability is to be bounded at the <see cref="SensitivityOdds"/>.
    /// </summary>
    public IReadOnlyList<(double Low, double High)> SensitivityIntervals { get; init; } = [];

    /// <summary>The number of cross-fitting folds, from 2 to 100. The default is 5.</summary>
    public int Folds { get; init; } = CrossFitSettings.DefaultFolds;

    /// <summary>Fixes every random choice. The default is 1.</summary>
    public long Seed { get; init; } = CrossFitSettings.DefaultSeed;

    /// <summary>The confidence level of every interval, between 0 and 1. The default is 0.95.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>
    /// The most threads to use, at least 1. The default is one for each core. Results do not depend on it.
    /// </summary>
    public int Threads { get; init; } = Environment.ProcessorCount;
}
