using CounterfactualDensity.Pipeline.Preparation;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>
/// Which levels of a covariate may be named and given a share in each arm. The others make one pool, which all less
/// the shown levels gives back, so it takes in more until no arm has few rows in it.
/// </summary>
internal sealed class LevelPool
{
    private readonly int[] _armRows;
    private readonly LevelByArm _blank;
    private readonly int _minimum;

    /// <param name="hidesBlanks">Whether the blanks must join the pool however many they are.</param>
    public LevelPool(CovariateByArm column, int[] armRows, int minimum, bool hidesBlanks)
    {
        _armRows = armRows;
        _blank = column.Blank;
        _minimum = minimum;
        Shown = [.. column.Levels.Where(level => !HasFew(level.Rows))];
        HasBlanks = hidesBlanks || HasFew(_blank.Rows);
        while (CountsFew() && Shown.Count > 0)
            Shown.Remove(Shown.MinBy(level => level.Rows.Sum())!);
    }

    public List<LevelByArm> Shown { get; }

    /// <summary>Whether the blanks are in the pool, and have no share of their own.</summary>
    public bool HasBlanks { get; }

    /// <summary>By arm: the rows that have a value, and none that is shown.</summary>
    public int[] OtherRows =>
        [.. _armRows.Select((rows, arm) => rows - _blank.Rows[arm] - Shown.Sum(level => level.Rows[arm]))];

    private bool HasFew(IEnumerable<int> counts) => counts.Any(rows => SmallCells.IsSmall(rows, _minimum));

    // The diagnostics give the blanks of all arms together, which can be taken from the pool.
    private bool CountsFew() =>
        HasBlanks
            ? HasFew(OtherRows.Zip(_blank.Rows, (other, blank) => other + blank).Append(OtherRows.Sum()))
            : HasFew(OtherRows);
}
