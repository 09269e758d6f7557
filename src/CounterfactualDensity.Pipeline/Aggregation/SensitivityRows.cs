using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Sensitivity;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>
/// What hidden confounding could do to one analysis: E-values, and the bounds that its study asks for.
/// </summary>
internal sealed class SensitivityRows(AnalysisPlan analysis, AnalysisSums sums, ArmLaws laws, RowWriter rows)
{
    private readonly SensitivityBounds? _bounds = analysis.Outcome.Sensitivity is { } model
        ? new SensitivityBounds(sums.Fit, model, sums.Bounds, laws.Level)
        : null;

    public void Add()
    {
        if (_bounds is not null)
            AddBounds(_bounds);
        foreach (var arm in Means.IsYesOrNo(laws.Grid) ? analysis.Contrasts : [])
        {
            var ratio = Ratios.OfMeans(laws.Fit, arm, laws.Reference, laws.Level).Estimate;
            AddPair(arm, Estimands.EValue, EValue.OfEstimate(ratio), EValue.OfLimit(ratio));
        }
    }

    public DistributionCurve WithBounds(DistributionCurve curve, int arm)
    {
        return _bounds is null ? curve : curve with { Bounds = Array.ConvertAll(_bounds.Model.Odds, At) };

        DistributionBounds At(double odds)
        {
            var low = _bounds.Distribution(arm, odds, Side.Low).Curve(curve.Y, laws.Level);
            var high = _bounds.Distribution(arm, odds, Side.High).Curve(curve.Y, laws.Level);
            return new DistributionBounds(
                odds,
                Array.ConvertAll(low, point => point.Value),
                Array.ConvertAll(high, point => point.Value),
                Array.ConvertAll(low, point => point.Lower),
                Array.ConvertAll(high, point => point.Upper)
            );
        }
    }

    private void AddBounds(SensitivityBounds bounds)
    {
        var beyondLimits = laws.Limits.Any ? BeyondLimits.Caution : null;
        AddTerm(Estimands.MeanDifference, "", (arms, odds, side) =>
            bounds.Mean(arms, odds, side).WithCaution(beyondLimits)
        );
        foreach (var arm in analysis.Contrasts)
        {
            var (ofEstimate, ofLimit) = TippingPoint.Of(bounds, arm, laws.Reference);
            AddPair(
                arm,
                Estimands.TippingPoint,
                ofEstimate.WithCaution(beyondLimits),
                ofLimit.WithCaution(beyondLimits)
            );
        }

        foreach (var probability in ArmQuantile.Wanted(laws))
        {
            AddTerm(Estimands.QuantileDifference, EstimandTerm.TextOf(probability), (arms, odds, side) =>
                bounds
                    .Quantile(arms, probability, odds, side)
                    .WithCaution(laws.Limits.Any && ReachesLimit(arms, probability, odds, side) ? beyondLimits : null)
            );
        }

        foreach (var named in new IntervalProbability().Events(laws))
        {
            AddTerm(Estimands.ProbabilityDifference, named.Term, (arms, odds, side) =>
                bounds.Probability(arms, named.Event, odds, side).WithCaution(named.IsUncertain ? beyondLimits : null)
            );
        }

        bool ReachesLimit(Comparison arms, double probability, double odds, Side side) =>
            laws.Limits.Reach(bounds.Quantile(new Comparison(arms.Arm), probability, odds, side))
            || (
                arms.Reference is { } reference
                && ReachesLimit(new Comparison(reference), probability, odds, SensitivityModel.Opposite(side))
            );
    }

    /// <summary>Both bounds at each odds, for each arm's quantity and then for its difference.</summary>
    private void AddTerm(ContrastEstimand difference, string term, Func<Comparison, double, Side, Estimate> bound)
    {
        Comparison[] comparisons =
        [
            .. analysis.Arms.Select(arm => new Comparison(arm)),
            .. analysis.Contrasts.Select(arm => new Comparison(arm, laws.Reference)),
        ];
        foreach (var odds in _bounds!.Model.Odds)
        {
            foreach (var arms in comparisons)
            {
                foreach (var side in SensitivityModel.Sides)
                {
                    var estimand = new BoundEstimand(arms.Reference is null ? difference.OfArm : difference, side);
                    var name = new RowName(arms.Arm, estimand, BoundEstimand.TermOf(term, odds), "", arms.Reference);
                    rows.Add(name, bound(arms, odds, side));
                }
            }
        }
    }

    private void AddPair(int arm, Estimand estimand, Estimate ofEstimate, Estimate ofLimit)
    {
        rows.Add(rows.Against(arm, estimand, Robustness.OfEstimate), ofEstimate);
        rows.Add(rows.Against(arm, estimand, Robustness.OfLimit), ofLimit);
    }
}
