using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Tables;
using CounterfactualDensity.Distances;
using CounterfactualDensity.Effects;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Models;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Selection;

namespace CounterfactualDensity.Pipeline.Studies;

/// <summary>A study file with its defaults filled in. Column names and levels are as the user typed them.</summary>
internal sealed record Study
{
    public string Name { get; init; } = "study";

    public required DataSpec Data { get; init; }

    /// <summary>The tests that a row must pass, all of them, to be any part of the study.</summary>
    public IReadOnlyList<RowTest> Where { get; init; } = [];

    public required TreatmentSpec Treatment { get; init; }

    public required IReadOnlyList<OutcomeSpec> Outcomes { get; init; }

    /// <summary>Names, or patterns that prepare matches to the file's columns. So is the next.</summary>
    public required IReadOnlyList<string> Covariates { get; init; }

    /// <summary>Covariates whose numbers are codes.</summary>
    public IReadOnlyList<string> Categorical { get; init; } = [];

    public IReadOnlyList<SubgroupSpec> Subgroups { get; init; } = [];

    public string? Weights { get; init; }

    public WeightKind WeightKind { get; init; }

    public string? Cluster { get; init; }

    public PopulationSpec Population { get; init; } = new();

    /// <summary>
    /// The factors by which hidden confounding may change the odds of treatment. None asks for no bounds.
    /// </summary>
    public IReadOnlyList<double> SensitivityOdds { get; init; } = [];

    public int Folds { get; init; } = CrossFitSettings.DefaultFolds;

    public int Repeats { get; init; } = 1;

    public long Seed { get; init; } = CrossFitSettings.DefaultSeed;

    public double Level { get; init; } = 0.95;

    public LearnerKind Learner { get; init; } = LearnerKind.BoostedForest;

    /// <summary>Null takes LightGBM where it loads, else FastTree.</summary>
    public BoostingEngine? Boosting { get; init; }

    public PropensitySpec Propensity { get; init; } = new();

    /// <summary>One entry for each size of each entry under <c>models:</c>.</summary>
    public IReadOnlyList<ModelSpec> Models { get; init; } =
    [
        .. Enumerable
            .Range(1, 15)
            .Select(size => new ModelSpec(ModelFamily.Series, BasisKind.Cosine, KnownDistances.L2, size)),
    ];

    public SelectionSettings Selection { get; init; } = SelectionSettings.Default;

    /// <summary>
    /// A study file that states its models or their selection has the projection unless it says otherwise.
    /// </summary>
    public DensityKind Density { get; init; } = DensityKind.Adaptive;

    public IReadOnlyList<Distance> Distances { get; init; } = [KnownDistances.L2];

    public EffectSettings Effects { get; init; } = new();

    public IReadOnlyList<double> Quantiles { get; init; } = [0.1, 0.25, 0.5, 0.75, 0.9];

    public Adjustment Adjustment { get; init; } = Adjustment.Holm;

    public int MinimumCell { get; init; } = 5;

    public ScheduleSpec? Schedule { get; init; }
}

/// <param name="Location">A path, a blob URL, or the name of uploaded data.</param>
internal sealed record DataSpec(string Location, ReadOptions Options);

/// <param name="Reference">Null takes the lowest level.</param>
internal sealed record TreatmentSpec(string Column, string? Reference = null);

/// <param name="Arm">
/// The level whose people are the treated. Null takes the one of two that is not the reference.
/// </param>
internal sealed record PopulationSpec(TargetPopulation Kind = TargetPopulation.All, string? Arm = null);

/// <summary>An outcome. Whatever is null is chosen from the data.</summary>
internal sealed record OutcomeSpec(string Column)
{
    /// <summary>What the results call it. Null takes its column's name.</summary>
    public string? Name { get; init; }

    /// <summary>For a time to an event, what ends each row's follow-up. The column is then the time.</summary>
    public EventSpec? Event { get; init; }

    /// <summary>With an <see cref="Event"/>, the time up to which it is followed.</summary>
    public double? Horizon { get; init; }

    /// <summary>Those at which the risk is wanted. Null takes the horizon.</summary>
    public IReadOnlyList<double>? Times { get; init; }

    public OutcomeTransform? Transform { get; init; }

    public ValueRange? Range { get; init; }

    public IReadOnlyList<double>? Atoms { get; init; }

    /// <summary>For an outcome in words, those from lowest to highest. They count as 0, 1, 2 and so on.</summary>
    public IReadOnlyList<string>? Levels { get; init; }

    /// <summary>Intervals (Low, High] whose probability is wanted. An open end is infinite.</summary>
    public IReadOnlyList<ValueRange> Intervals { get; init; } = [];

    /// <summary>Rising, and none unless it is a time to an event.</summary>
    public IEnumerable<double> RiskTimes() => Horizon is { } horizon ? (Times ?? [horizon]).Order() : [];
}

/// <summary>A column of codes. Without <see cref="Of"/>, 1 or Yes is the event, and 0 or No is censored.</summary>
internal sealed record EventSpec(string Column)
{
    /// <summary>The codes of the event.</summary>
    public IReadOnlyList<string>? Of { get; init; }

    /// <summary>Null takes 0.</summary>
    public IReadOnlyList<string>? Censored { get; init; }

    /// <summary>The codes of events that rule this one out. Null takes every other code.</summary>
    public IReadOnlyList<string>? Competing { get; init; }
}

internal sealed record ValueRange(double Low, double High);

/// <param name="Breaks">Rising cut points; null makes a subgroup of each level.</param>
internal sealed record SubgroupSpec(string Column, IReadOnlyList<double>? Breaks = null);

/// <param name="Known">For a trial, each level's probability of assignment.</param>
internal sealed record PropensitySpec(
    double Clip = AipwScore.DefaultClip,
    IReadOnlyDictionary<string, double>? Known = null,
    bool ScaleClip = true
);

internal sealed record ScheduleSpec(string Cron, string TimeZone = "UTC");

internal enum WeightKind
{
    /// <summary>A row is one person, who stands for others that were not seen.</summary>
    Sampling,

    /// <summary>A row is so many people, all of whom were seen.</summary>
    Frequency,
}

/// <summary>Which curve stands for an arm's density.</summary>
internal enum DensityKind
{
    /// <summary>The log-spline, with a band for the true density.</summary>
    Adaptive,

    /// <summary>The model chosen from the candidates, with a band for the projection onto it.</summary>
    Projection,
}

/// <summary>Which adjustment fills the <c>p_adjusted</c> column.</summary>
internal enum Adjustment
{
    Holm,
    BenjaminiHochberg,
}
