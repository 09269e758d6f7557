using CounterfactualDensity.Influence;
using CounterfactualDensity.Library;
using CounterfactualDensity.Sensitivity;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity;

/// <summary>
/// The least and the greatest that a quantity could be under hidden confounding. The truth lies between
/// <see cref="Low"/>'s lower limit and <see cref="High"/>'s upper limit at least as often as the level says.
/// </summary>
public sealed class Bounds
{
    internal Bounds(Func<Side, Estimate> bound)
    {
        Low = bound(Side.Low);
        High = bound(Side.High);
    }

    /// <summary>The least, with an interval of its own.</summary>
    public Estimate Low { get; }

    /// <summary>The greatest, with an interval of its own.</summary>
    public Estimate High { get; }
}

/// <summary>
/// Sharp bounds under the marginal sensitivity model, in which something unmeasured may change anyone's odds of
/// treatment by at most a stated factor. Each <c>odds</c> is one of <see cref="FitOptions.SensitivityOdds"/>, and with
/// a <c>reference</c> the bounds are on the difference from that arm.
/// </summary>
public sealed class HiddenConfounding
{
    private readonly SensitivityBounds _bounds;
    private readonly FittedArms _arms;

    internal HiddenConfounding(SensitivityBounds bounds, FittedArms arms)
    {
        _bounds = bounds;
        _arms = arms;
    }

    /// <summary>Bounds on the mean.</summary>
    public Bounds Mean(double odds, int arm, int? reference = null) =>
        Both(arm, reference, (arms, side) => _bounds.Mean(arms, odds, side));

    /// <summary>Bounds on the quantile at a probability strictly between 0 and 1.</summary>
    public Bounds Quantile(double odds, double probability, int arm, int? reference = null) =>
        Both(arm, reference, (arms, side) => _bounds.Quantile(arms, FittedArms.Checked(probability), odds, side));

    /// <summary>Bounds on the probability of one of <see cref="FitOptions.SensitivityIntervals"/>.</summary>
    public Bounds Probability(double odds, (double Low, double High) interval, int arm, int? reference = null)
    {
        var outcomes = OutcomeEvent.Between(_bounds.Model.Grid, interval.Low, interval.High);
        return Both(arm, reference, (arms, side) => _bounds.Probability(arms, outcomes, odds, side));
    }

    /// <summary>Bounds on the probability of this value or less.</summary>
    public Bounds Distribution(double odds, double y, int arm) =>
        Both(arm, null, (arms, side) => _bounds.Distribution(arms.Arm, odds, side).Curve([y], _bounds.Level)[0]);

    /// <summary>
    /// The least odds at which the mean difference's bound reaches zero, and at which that bound's interval does.
    /// </summary>
    public (Estimate OfEstimate, Estimate OfLimit) TippingPoint(int arm, int reference)
    {
        var found = Sensitivity.TippingPoint.Of(_bounds, _arms.IndexOf(arm), _arms.IndexOfOther(reference, arm));
        return (_arms.Judged(found.OfEstimate, arm, reference), _arms.Judged(found.OfLimit, arm, reference));
    }

    /// <summary>The E-values of a risk ratio: for its estimate, and for its limit nearer 1.</summary>
    public static (double OfEstimate, double OfLimit) EValues(Estimate riskRatio)
    {
        ArgumentNullException.ThrowIfNull(riskRatio);
        return (EValue.OfEstimate(riskRatio).Value, EValue.OfLimit(riskRatio).Value);
    }

    private Bounds Both(int arm, int? reference, Func<Comparison, Side, Estimate> bound)
    {
        var arms = new Comparison(_arms.IndexOf(arm), reference is { } other ? _arms.IndexOfOther(other, arm) : null);
        return new Bounds(side => _arms.Judged(bound(arms, side), arm, reference ?? arm));
    }
}
