using CounterfactualDensity.Pipeline.Aggregation;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Quantities;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>
/// The counts that follow from some intervals' probabilities. An interval is a stretch of the arm's ranked rows. It
/// ties its two ends together, and the rows between any two ends that are tied, directly or not, can be counted.
/// </summary>
/// <param name="rest">The arm without the slots that are shown, which a reader can subtract.</param>
internal sealed class KnownCounts(ArmCounts rest, int minimum)
{
    private readonly double _total = rest.Observed;
    private readonly List<(double From, double To)> _stretches = [];
    private readonly List<SortedSet<double>> _tied =
    [
        [0, rest.Observed],
    ];

    /// <summary>Adds an interval, unless a small count would follow.</summary>
    public bool TryAdd(Exposure.Interval interval)
    {
        var from = Math.Round(rest.AtMost(interval.Low), 6);
        var to = Math.Round(rest.AtMost(interval.High), 6);
        if (from == to)
            return true;

        var joined = _tied.FindAll(ends => ends.Contains(from) || ends.Contains(to));
        SortedSet<double> merged = [from, to, .. joined.SelectMany(ends => ends)];
        if (HasSmallGap(merged) || LeavesSlivers(from, to) || IsSmall(Uncovered(from, to)))
            return false;

        _tied.RemoveAll(joined.Contains);
        _tied.Add(merged);
        _stretches.Add((from, to));
        return true;
    }

    private bool IsSmall(double rows) => SmallCells.IsSmall(rows, minimum);

    private bool HasSmallGap(SortedSet<double> ends) =>
        IsSmall(_total - (ends.Max - ends.Min))
        || ends.Zip(ends.Skip(1)).Any(pair => IsSmall(pair.Second - pair.First));

    // Two intervals that are almost the same differ by the rows at their ends.
    private bool LeavesSlivers(double from, double to) =>
        _stretches.Exists(other => IsSmall(Math.Abs(other.From - from) + Math.Abs(other.To - to)));

    private double Uncovered(double from, double to)
    {
        var uncovered = 0.0;
        var reached = 0.0;
        foreach (var stretch in _stretches.Append((From: from, To: to)).Order())
        {
            uncovered += Math.Max(stretch.From - reached, 0);
            reached = Math.Max(reached, stretch.To);
        }

        return uncovered + _total - reached;
    }
}
