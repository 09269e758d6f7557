using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Sensitivity;

/// <summary>
/// Sharp bounds under a <see cref="SensitivityModel"/>, each with an interval of its own. The low bound's lower limit
/// and the high bound's upper limit together hold the truth at least as often as the level says. Threads may share it.
/// </summary>
internal sealed class SensitivityBounds
{
    private readonly CrossFit _fit;
    private readonly PooledMoments[] _parts;
    private readonly Lazy<DistributionFunction[]>[] _laws;
    private readonly BoundedMean _mean;

    /// <param name="sums">[part][repeat].</param>
    public SensitivityBounds(CrossFit fit, SensitivityModel model, InfluenceSums[][] sums, double level)
    {
        _fit = fit;
        Model = model;
        Level = level;
        _parts = Array.ConvertAll(sums, part => new PooledMoments(part));
        _laws = Array.ConvertAll(sums, part => new Lazy<DistributionFunction[]>(() => LawsOf(part)));
        var grid = fit.Grid;
        _mean = new BoundedMean(
            Means.Coefficients(grid),
            grid.Centre,
            grid.Spread,
            grid.HasDensity ? double.NegativeInfinity : grid.Atoms[0],
            grid.HasDensity ? double.PositiveInfinity : grid.Atoms[^1]
        );
    }

    public SensitivityModel Model { get; }

    public double Level { get; }

    /// <param name="odds">One of the model's ladder.</param>
    public Estimate Mean(Comparison arms, double odds, Side side) => Mean(arms, OrdinaryMean(arms), odds, side);

    /// <summary>The bound on a mean or on a difference of means, at each rung of the model's ladder.</summary>
    public Estimate[] MeanLadder(Comparison arms, Side side)
    {
        var ordinary = OrdinaryMean(arms);
        return Array.ConvertAll(Model.Ladder, odds => Mean(arms, ordinary, odds, side));
    }

    /// <param name="outcomes">One of the model's events.</param>
    public Estimate Probability(Comparison arms, OutcomeEvent outcomes, double odds, Side side)
    {
        var ordinary = arms.Reference is { } reference
            ? Probabilities.Difference(_fit, arms.Arm, reference, outcomes, Level)
            : Probabilities.Of(_fit, arms.Arm, outcomes, Level);
        var index = Array.FindIndex(Model.Events, own => own.SequenceEqual(outcomes.Coefficients));
        if (index < 0)
            throw new ArgumentException("No bounds were fitted for this interval.", nameof(outcomes));

        return new BoundedMean(outcomes.Coefficients, 0, 1, 0, 1).Bound(
            _fit,
            ordinary.Estimate,
            _parts[LawPart(arms.Arm, odds, side)],
            _fit.Grid.Slots + index,
            arms,
            Reach(arms, odds),
            Level
        );
    }

    public Estimate Quantile(Comparison arms, double probability, double odds, Side side)
    {
        var laws = _laws[LawPart(arms.Arm, odds, side)].Value;
        var bound = arms.Reference is { } reference
            ? Quantiles.Difference(laws[arms.Arm], laws[reference], probability, Level)
            : Quantiles.Of(laws[arms.Arm], probability, Level);
        return bound.Estimate with { PValue = double.NaN };
    }

    /// <summary>The bound on P(Y &lt;= y), which is lowest where the outcomes are highest.</summary>
    public DistributionFunction Distribution(int arm, double odds, Side side) =>
        _laws[LawPart(arm, odds, SensitivityModel.Opposite(side))].Value[arm];

    private Estimate Mean(Comparison arms, Estimate ordinary, double odds, Side side) =>
        _mean.Bound(
            _fit,
            ordinary,
            _parts[SensitivityModel.MeanPart(arms.Arm, side)],
            IndexIn(Model.Ladder, odds),
            arms,
            Reach(arms, odds),
            Level
        );

    private Estimate OrdinaryMean(Comparison arms) =>
        arms.Reference is { } reference
            ? Means.Difference(_fit, arms.Arm, reference, Level).Estimate
            : Means.Of(_fit, arms.Arm, Level).Estimate;

    // Nothing hidden can change what the treated were seen to have.
    private double Reach(Comparison arms, double odds) =>
        arms.Reference is null && Model.Population.IsArm(arms.Arm) ? 1 : odds;

    private int LawPart(int arm, double odds, Side side) =>
        SensitivityModel.LawPart(IndexIn(Model.Odds, odds), arm, side);

    private static int IndexIn(double[] fitted, double odds) =>
        Array.IndexOf(fitted, odds) is >= 0 and var index
            ? index
            : throw new ArgumentException("No bounds were fitted at these odds.", nameof(odds));

    private DistributionFunction[] LawsOf(InfluenceSums[] part)
    {
        var fit = BoundedLaws.Of(_fit, Model.Slots, part);
        return [.. Enumerable.Range(0, fit.Arms).Select(arm => new DistributionFunction(fit, arm))];
    }
}
