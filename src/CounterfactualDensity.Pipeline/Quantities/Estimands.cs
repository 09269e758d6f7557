using System.Collections.Immutable;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>Every estimand. To add one that needs no model, write its file and put it in <see cref="All"/>.</summary>
internal static class Estimands
{
    public static ArmEstimand Mean { get; } = new ArmMean();
    public static ContrastEstimand MeanDifference { get; } = new MeanDifference();
    public static ArmEstimand Quantile { get; } = new ArmQuantile();
    public static ContrastEstimand QuantileDifference { get; } = new QuantileDifference();
    public static ArmEstimand Atom { get; } = new AtomProbability();
    public static ContrastEstimand AtomDifference { get; } = new AtomDifference();
    public static ArmEstimand Probability { get; } = new IntervalProbability();
    public static ContrastEstimand ProbabilityDifference { get; } = new IntervalDifference();
    public static ArmEstimand OutsideRange { get; } = new OutsideRange();
    public static Estimand Distance { get; } = new DistanceEstimand();
    public static Estimand EqualityTest { get; } = new EqualDistributions();
    public static Estimand HeterogeneityTest { get; } = new EqualMeanDifferences();
    public static Estimand DensityHeterogeneityTest { get; } = new EqualDensityDifferences();
    public static Estimand DensityFreedom { get; } = new DensityFreedom();
    public static Estimand Coefficient { get; } = new ModelCoefficient();
    public static Estimand Risk { get; } = new CandidateScore("risk");
    public static Estimand Weight { get; } = new CandidateScore("weight");

    /// <summary>A candidate's estimated distance to the true density; the term is the distance.</summary>
    public static Estimand ModelDistance { get; } = new CandidateScore("model_distance");

    /// <summary>In the order of the report's table.</summary>
    public static ImmutableArray<Estimand> All { get; } =
    [
        Mean,
        MeanDifference,
        Quantile,
        QuantileDifference,
        Atom,
        AtomDifference,
        Probability,
        ProbabilityDifference,
        OutsideRange,
        Distance,
        EqualityTest,
        HeterogeneityTest,
        DensityHeterogeneityTest,
        DensityFreedom,
        Coefficient,
        Risk,
        Weight,
        ModelDistance,
    ];

    /// <summary>Another release's results may hold any name, so an unknown one is kept as it is.</summary>
    public static Estimand Named(string name) =>
        All.FirstOrDefault(estimand => estimand.Name == name) ?? new UnknownEstimand(name);

    public static IEnumerable<ContrastEstimand> ContrastsOf(ArmEstimand quantity) =>
        All.OfType<ContrastEstimand>().Where(contrast => contrast.OfArm == quantity);

    private sealed record UnknownEstimand(string Name) : Estimand(Name);
}
