using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Aggregation;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Quantities;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>Neighbouring values of a few-valued outcome, of which one is rare in some arm. All arms share it.</summary>
/// <param name="First">With <paramref name="Last"/>, its atoms. Without cells, they are slots too.</param>
internal sealed record ValuePool(OutcomeGrid Grid, int First, int Last)
{
    public IEnumerable<int> Atoms => Enumerable.Range(First, Last - First + 1);

    public bool HoldsAll => First == 0 && Last == Grid.Atoms.Length - 1;

    public Exposure.Interval Interval => new(Math.BitDecrement(Grid.Atoms[First]), Grid.Atoms[Last]);

    /// <summary>Joins neighbours until no arm has a small count in any pool.</summary>
    /// <param name="named">Whether each atom may be named.</param>
    public static List<ValuePool> Of(ArmCounts[] arms, bool[] named, int minimum)
    {
        if (arms is not [{ Grid: { HasDensity: false } grid }, ..])
            return [];

        List<ValuePool> pools = [.. grid.Atoms.Select((_, atom) => new ValuePool(grid, atom, atom))];

        // A border needs a name on one side.
        for (var atom = pools.Count - 1; atom > 0; atom--)
        {
            if (!named[atom] && !named[atom - 1])
                Join(atom - 1);
        }

        while (pools.Count > 1 && pools.FindIndex(IsSmall) is >= 0 and var small)
        {
            var isLeft = small > 0 && (small == pools.Count - 1 || Rows(pools[small - 1]) <= Rows(pools[small + 1]));
            Join(isLeft ? small - 1 : small);
        }

        return pools.FindAll(pool =>
            arms.Any(arm => pool.Atoms.Any(atom => SmallCells.IsSmall(arm.Rows[atom], minimum)))
        );

        bool IsSmall(ValuePool pool) => arms.Any(arm => SmallCells.IsSmall(pool.RowsIn(arm), minimum));

        double Rows(ValuePool pool) => arms.Sum(pool.RowsIn);

        void Join(int left)
        {
            pools[left] = pools[left] with { Last = pools[left + 1].Last };
            pools.RemoveAt(left + 1);
        }
    }

    /// <summary>Like [4,inf) or "mild or severe". It names no value that may not be named.</summary>
    public string Term(bool[] named, IReadOnlyList<string>? levels)
    {
        if (levels is not null)
            return string.Join(" or ", Atoms.Select(atom => levels[(int)Grid.Atoms[atom]]));

        var low =
            First == 0 ? "(-inf"
            : named[First] ? "[" + Text(First)
            : "(" + Text(First - 1);
        var high =
            Last == named.Length - 1 ? "inf)"
            : named[Last] ? Text(Last) + "]"
            : Text(Last + 1) + ")";
        return $"{low},{high}";

        string Text(int atom) => EstimandTerm.TextOf(Grid.Atoms[atom]);
    }

    private double RowsIn(ArmCounts arm) => Atoms.Sum(atom => arm.Rows[atom]);
}
