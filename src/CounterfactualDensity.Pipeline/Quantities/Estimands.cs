using System.Collections.Immutable;
using CounterfactualDensity.Influence;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>Every estimand. To add one that needs no model, write its file and put it in <see cref="All"/>.</summary>
internal static class Estimands
{
    public static ArmEstimand EventRisk { get; } = new RiskByTime();

    public static ContrastEstimand EventRiskDifference { get; } = new RiskDifferenceByTime();

    public static ContrastEstimand EventRiskRatio { get; } = new RiskRatioByTime();

    public static ArmEstimand Mean { get; } = new ArmMean();
    public static ContrastEstimand MeanDifference { get; } = new MeanDifference();
    public static ContrastEstimand MeanRatio { get; } = new MeanRatio();

    public static ContrastEstimand OddsRatio { get; } = new OddsRatio();

    public static ArmEstimand Quantile { get; } = new ArmQuantile();
    public static ContrastEstimand QuantileDifference { get; } = new QuantileDifference();
    public static ArmEstimand Atom { get; } = new AtomProbability();
    public static ContrastEstimand AtomDifference { get; } = new AtomDifference();
    public static ArmEstimand Probability { get; } = new IntervalProbability();
    public static ContrastEstimand ProbabilityDifference { get; } = new IntervalDifference();
    public static ContrastEstimand ProbabilityRatio { get; } = new IntervalRatio();

    public static ArmEstimand OutsideRange { get; } = new OutsideRange();
    public static Estimand Distance { get; } = new DistanceEstimand();
    public static Estimand EqualityTest { get; } = new EqualDistributions();
    public static Estimand HeterogeneityTest { get; } = new EqualMeanDifferences();
    public static Estimand DensityHeterogeneityTest { get; } = new EqualDensityDifferences();
    public static Estimand TippingPoint { get; } = new Robustness("tipping_point", "Tipping point");

    public static Estimand EValue { get; } = new Robustness("e_value", "E-value");

    public static Estimand DensityFreedom { get; } = new DensityFreedom();
    public static Estimand Coefficient { get; } = new ModelCoefficient();
    public static Estimand Risk { get; } = new CandidateScore("risk");
    public static Estimand Weight { get; } = new CandidateScore("weight");

    /// <summary>A candidate's estimated distance to the true density; the term is the distance.</summary>
    public static Estimand ModelDistance { get; } = new CandidateScore("model_distance");

    /// <summary>In the order of the report's table.</summary>
    public static ImmutableArray<Estimand> All { get; } =
    [
        EventRisk,
        EventRiskDifference,
        EventRiskRatio,
        Mean,
        MeanDifference,
        MeanRatio,
        OddsRatio,
        Quantile,
        QuantileDifference,
        Atom,
        AtomDifference,
        Probability,
        ProbabilityDifference,
        ProbabilityRatio,
        OutsideRange,
        Distance,
        EqualityTest,
        HeterogeneityTest,
        DensityHeterogeneityTest,
        .. BoundsOn(Mean, MeanDifference, Quantile, QuantileDifference, Probability, ProbabilityDifference),
        TippingPoint,
        EValue,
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

    private static IEnumerable<Estimand> BoundsOn(params Estimand[] bounded) =>
        from estimand in bounded
        from side in SensitivityModel.Sides
        select new BoundEstimand(estimand, side);

    private sealed record UnknownEstimand(string Name) : Estimand(Name);
}
