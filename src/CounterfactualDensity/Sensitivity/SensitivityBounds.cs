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
    private const string ThinTail =
        "At these odds the worst case rests on a few extreme outcomes, so the bound may be too narrow.";

    // The effective rows that must lie in the tail which the worst case weights up.
    private const double FewestInTail = 10;
    private const double FewestBeyondQuantile = 5;

    private readonly CrossFit _fit;
    private readonly PooledMoments[] _parts;
    private readonly Lazy<DistributionFunction[]>[] _laws;
    private readonly Lazy<DistributionFunction[]> _ordinaryLaws;
    private readonly BoundScale _meanScale;

    /// <param name="sums">[part][repeat].</param>
    public SensitivityBounds(CrossFit fit, SensitivityModel model, InfluenceSums[][] sums, double level)
    {
        _fit = fit;
        Model = model;
        Level = level;
        _parts = Array.ConvertAll(sums, part => new PooledMoments(part));
        _laws = Array.ConvertAll(sums, part => new Lazy<DistributionFunction[]>(() =>
            LawsOf(BoundedLaws.Of(fit, model.Slots, part))
        ));
        var grid = fit.Grid;
        _ordinaryLaws = new Lazy<DistributionFunction[]>(() => LawsOf(fit));
        _meanScale = new BoundScale(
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

        var part = _parts[LawPart(arms.Arm, odds, side)];
        return Bound(arms, ordinary.Estimate, isHybrid: true, arm => new BoundedMean(
            part,
            arm * part.Pooled.Features + _fit.Grid.Slots + index,
            BoundScale.OfProbability,
            Probabilities.Interval(_fit, arm, outcomes),
            Reach(arm, odds)
        ));
    }

    public Estimate Quantile(Comparison arms, double probability, double odds, Side side)
    {
        var bound = QuantileOf(_laws[LawPart(arms.Arm, odds, side)].Value, arms, probability);
        var ordinary = QuantileOf(_ordinaryLaws.Value, arms, probability);
        var isThin =
            IsThinBeyond(arms.Arm, probability, odds, side)
            || (arms.Reference is { } other && IsThinBeyond(other, probability, odds, SensitivityModel.Opposite(side)));

        // Where the worst case piles its mass on a few rows, Woodruff's interval can shrink to them.
        bound =
            side == Side.Low
                ? bound with
                {
                    Lower = Math.Min(bound.Lower, ordinary.Lower),
                }
                : bound with
                {
                    Upper = Math.Max(bound.Upper, ordinary.Upper),
                };
        return bound.WithCaution(ordinary.Caution).WithCaution(isThin ? ThinTail : null);
    }

    /// <summary>The bound on P(Y &lt;= y), which is lowest where the outcomes are highest.</summary>
    public DistributionFunction Distribution(int arm, double odds, Side side) =>
        _laws[LawPart(arm, odds, SensitivityModel.Opposite(side))].Value[arm];

    private Estimate Mean(Comparison arms, Estimate ordinary, double odds, Side side)
    {
        var part = _parts[SensitivityModel.MeanPart(arms.Arm, side)];
        var isHybrid = Means.HasHybridDifference(_fit, arms.Arm, arms.Reference ?? arms.Arm);
        var bound = Bound(arms, ordinary, isHybrid, arm => new BoundedMean(
            part,
            arm * part.Pooled.Features + IndexIn(Model.Ladder, odds),
            _meanScale,
            Means.Interval(_fit, arm),
            Reach(arm, odds)
        ));
        return bound.WithCaution(IsThin(arms.Arm) || IsThin(arms.Reference ?? arms.Arm) ? ThinTail : null);

        // The worst case weights up a share 1 / (1 + odds) of the rows. Only a density has values beyond those seen.
        bool IsThin(int arm) =>
            _fit.Grid.HasDensity
            && Reach(arm, odds) > 1
            && Evidence.EffectiveObservations(_fit, arm) < FewestInTail * (1 + odds);
    }

    private Estimate Bound(Comparison arms, Estimate ordinary, bool isHybrid, Func<int, BoundedMean> ofArm)
    {
        if (!double.IsFinite(ordinary.StandardError))
            return Evidence.Missing(ordinary.Caution!);

        var bound = arms.Reference is { } reference
            ? ofArm(arms.Arm).Less(ofArm(reference), isHybrid, _fit.Student(arms.Arm, reference), Level)
            : ofArm(arms.Arm).At(_fit.Student(arms.Arm).CriticalValue(Level));
        return bound.WithCaution(ordinary.Caution);
    }

    private Estimate QuantileOf(DistributionFunction[] laws, Comparison arms, double probability)
    {
        var summary = arms.Reference is { } reference
            ? Quantiles.Difference(laws[arms.Arm], laws[reference], probability, Level)
            : Quantiles.Of(laws[arms.Arm], probability, Level);
        return summary.Estimate with { PValue = double.NaN };
    }

    // Whether few of the arm's rows lie at or beyond its quantile's bound, on the side to which that is pushed.
    private bool IsThinBeyond(int arm, double probability, double odds, Side side)
    {
        var bound = _laws[LawPart(arm, odds, side)].Value[arm].Inverse(probability);
        var ordinary = _ordinaryLaws.Value[arm];
        var share = side == Side.Low ? ordinary.At(bound) : 1 - ordinary.At(Math.BitDecrement(bound));
        return Reach(arm, odds) > 1 && share * Evidence.EffectiveObservations(_fit, arm) < FewestBeyondQuantile;
    }

    private Estimate OrdinaryMean(Comparison arms) =>
        arms.Reference is { } reference
            ? Means.Difference(_fit, arms.Arm, reference, Level).Estimate
            : Means.Of(_fit, arms.Arm, Level).Estimate;

    // Nothing hidden can change what the treated were seen to have.
    private double Reach(int arm, double odds) => Model.Population.IsArm(arm) ? 1 : odds;

    private int LawPart(int arm, double odds, Side side) =>
        SensitivityModel.LawPart(IndexIn(Model.Odds, odds), arm, side);

    private static int IndexIn(double[] fitted, double odds) =>
        Array.IndexOf(fitted, odds) is >= 0 and var index
            ? index
            : throw new ArgumentException("No bounds were fitted at these odds.", nameof(odds));

    private static DistributionFunction[] LawsOf(CrossFit fit) =>
        [.. Enumerable.Range(0, fit.Arms).Select(arm => new DistributionFunction(fit, arm))];
}
