using CounterfactualDensity.Inference;
using CounterfactualDensity.Pipeline.Aggregation;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>The probability of each pool of values, for each arm and against the reference.</summary>
internal static class PooledRows
{
    public static IEnumerable<EstimateRow> Of(AnalysisCells cells)
    {
        var pools = cells.Pools.Where(pool => !pool.HoldsAll).ToList();
        if (pools.Count == 0)
            return [];

        var plan = cells.Draft.Plan;
        var level = cells.Design.Study.Level;
        var reference = cells.Design.Reference;
        var summary = cells.Draft.Summary!;
        var fit = new CrossFit(pools[0].Grid, [.. summary.Totals.Select(total => new[] { total })]);
        var rows = new RowWriter(cells.Design, summary.Cautions);
        foreach (var pool in pools)
        {
            var term = pool.Term(cells.NamedAtoms, plan.Outcome.Spec.Levels);
            var values = OutcomeEvent.Between(pool.Grid, pool.Interval.Low, pool.Interval.High);
            var arms = cells.ShownArms.Where(arm => cells.Arms[arm].Shows(pool.Interval)).ToList();
            foreach (var arm in arms)
                rows.Add(new RowName(arm, Estimands.Probability, term), Probabilities.Of(fit, arm, values, level));
            foreach (var arm in arms.Where(arm => arm != reference && arms.Contains(reference)))
            {
                rows.Add(
                    rows.Against(arm, Estimands.ProbabilityDifference, term),
                    Probabilities.Difference(fit, arm, reference, values, level)
                );
            }
        }

        return rows.Rows.Select(row => row with { Note = $"{Reasons.Pool(cells.Minimum)} {row.Note}".TrimEnd() });
    }
}
