using System.Globalization;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>The estimates that need no model: means, quantiles and probabilities, for each arm and against the reference.</summary>
internal sealed class SummaryRows(AnalysisPlan analysis, CrossFit fit, RowWriter rows)
{
    private readonly Suppression _suppression = new(fit, analysis.Design.Study.MinimumCell);
    private readonly Dictionary<int, DistributionFunction> _laws = analysis.Arms.ToDictionary(
        arm => arm,
        arm => new DistributionFunction(fit, arm)
    );

    private OutcomeGrid Grid => fit.Grid;

    private int Reference => analysis.Design.Reference;

    private double Level => analysis.Design.Study.Level;

    public void AddMeans() =>
        Add(
            Estimands.Mean,
            Estimands.MeanDifference,
            "",
            _suppression.HidesMean,
            arm => Means.Of(fit, arm, Level),
            arm => Means.Difference(fit, arm, Reference, Level)
        );

    public void AddQuantiles()
    {
        foreach (var probability in Grid.HasDensity ? analysis.Design.Study.Quantiles : [])
        {
            Add(
                Estimands.Quantile,
                Estimands.QuantileDifference,
                Text(probability),
                _ => false,
                arm => Quantiles.Of(_laws[arm], probability, Level),
                arm => Quantiles.Difference(_laws[arm], _laws[Reference], probability, Level)
            );
        }
    }

    public void AddProbabilities()
    {
        foreach (var (atom, value) in Grid.Atoms.Index())
        {
            AddEvent(
                Estimands.Atom,
                Estimands.AtomDifference,
                Text(value),
                arm => _suppression.HidesAtom(arm, atom),
                OutcomeEvent.Atom(Grid, atom)
            );
        }

        foreach (var (low, high) in analysis.Outcome.Spec.Intervals)
        {
            AddEvent(
                Estimands.Probability,
                Estimands.ProbabilityDifference,
                $"({Text(low)},{Text(high)}{(double.IsFinite(high) ? ']' : ')')}",
                arm => _suppression.HidesInterval(arm, low, high),
                OutcomeEvent.Between(Grid, low, high)
            );
        }

        AddOutside("below", Grid.Slots - 2, OutcomeEvent.Below(Grid));
        AddOutside("above", Grid.Slots - 1, OutcomeEvent.Above(Grid));
    }

    /// <summary>An arm with a suppressed atom has none, since its step would show the atom.</summary>
    public DistributionCurve[] Distributions()
    {
        double[] values =
        [
            .. DensityCurves
                .UnitPoints(Grid.HasDensity ? 101 : 0)
                .Select(Grid.Scale.FromUnit)
                .Union(Grid.Atoms)
                .Order(),
        ];
        return
        [
            .. analysis
                .Arms.Where(arm => !_suppression.HidesAnyAtom(arm))
                .Select(arm =>
                {
                    var curve = _laws[arm].Curve(values, Level);
                    return new DistributionCurve(
                        analysis.Design.Data.Arms[arm],
                        values,
                        Array.ConvertAll(curve, point => point.Value),
                        Array.ConvertAll(curve, point => point.Lower),
                        Array.ConvertAll(curve, point => point.Upper)
                    );
                }),
        ];
    }

    private static string Text(double value) =>
        double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture)
        : value > 0 ? "inf"
        : "-inf";

    private void AddOutside(string side, int slot, OutcomeEvent outside)
    {
        foreach (var arm in analysis.Arms.Where(arm => _suppression.RowsIn(arm, slot) > 0))
        {
            AddUnlessHidden(new RowName(arm, Estimands.OutsideRange, side), _suppression.HidesSlot(arm, slot), () =>
                Probabilities.Of(fit, arm, outside, Level)
            );
        }
    }

    private void AddEvent(
        string estimand,
        string difference,
        string term,
        Func<int, bool> isHidden,
        OutcomeEvent outcome
    ) =>
        Add(
            estimand,
            difference,
            term,
            isHidden,
            arm => Probabilities.Of(fit, arm, outcome, Level),
            arm => Probabilities.Difference(fit, arm, Reference, outcome, Level)
        );

    private void Add(
        string estimand,
        string difference,
        string term,
        Func<int, bool> isHidden,
        Func<int, Summary> ofArm,
        Func<int, Summary> againstReference
    )
    {
        foreach (var arm in analysis.Arms)
            AddUnlessHidden(new RowName(arm, estimand, term), isHidden(arm), () => ofArm(arm));
        foreach (var arm in analysis.Contrasts)
            AddUnlessHidden(rows.Against(arm, difference, term), isHidden(arm) || isHidden(Reference), () =>
                againstReference(arm)
            );
    }

    private void AddUnlessHidden(RowName name, bool isHidden, Func<Summary> estimate)
    {
        if (isHidden)
            rows.Withhold(name, ResultStatus.Suppressed, Suppression.Note(analysis.Design.Study.MinimumCell));
        else
            rows.Add(name, estimate());
    }
}
