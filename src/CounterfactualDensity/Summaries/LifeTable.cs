using CounterfactualDensity.Influence;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Summaries;

/// <summary>One arm's follow-up as it was seen, with sampling weights and with no adjustment.</summary>
internal sealed class LifeTable
{
    private readonly FollowUpSums _sums;
    private readonly Timeline _timeline;
    private readonly int _arm;

    // At the start of each step, and after the last.
    private readonly double[] _risk;
    private readonly double[] _uncensored;

    public LifeTable(FollowUpSums sums, Timeline timeline, int arm)
    {
        _sums = sums;
        _timeline = timeline;
        _arm = arm;
        _risk = new double[sums.Steps + 1];
        _uncensored = new double[sums.Steps + 1];
        _uncensored[0] = 1;

        var eventFree = 1.0;
        for (var step = 0; step < sums.Steps; step++)
        {
            var entering = sums.WeightFrom(arm, step);
            var atRisk = entering - sums.Weight(arm, step, Exit.CensoredBefore);
            var ending = sums.Weight(arm, step, Exit.Event) + sums.Weight(arm, step, Exit.Competing);
            _risk[step + 1] = _risk[step] + eventFree * Share(sums.Weight(arm, step, Exit.Event), atRisk);
            eventFree *= 1 - Share(ending, atRisk);
            _uncensored[step + 1] =
                _uncensored[step]
                * (1 - Share(sums.Weight(arm, step, Exit.CensoredBefore), entering))
                * (1 - Share(sums.Weight(arm, step, Exit.CensoredAfter), atRisk - ending));
        }
    }

    /// <summary>
    /// The risk by the end of a cell, of Aalen and Johansen (1978). With no competing event it is Kaplan and Meier's.
    /// </summary>
    public double Risk(double cellEnd) =>
        _risk[Array.FindLastIndex(_timeline.Ends, end => end <= cellEnd + 2 * EventGrid.Hair * _timeline.Horizon) + 1];

    /// <summary>The rows that are followed, with no event, up to one of the timeline's marks.</summary>
    public double AtRisk(double mark) => _sums.RowsFrom(_arm, _timeline.StepOf(mark));

    /// <summary>The chance of not being censored before a mark: Kaplan and Meier's, with the roles reversed.</summary>
    public double Uncensored(double mark) => _uncensored[_timeline.StepOf(mark)];

    private static double Share(double part, double whole) => part > 0 ? Math.Min(part / whole, 1) : 0;
}
