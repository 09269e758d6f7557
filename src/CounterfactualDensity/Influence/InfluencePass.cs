using CounterfactualDensity.Learners;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Influence;

/// <summary>
/// The one pass over held-out rows. Each row's nuisances are predicted once, whatever subgroups it is in.
/// </summary>
internal static class InfluencePass
{
    private const int BlockRows = 512;

    /// <param name="rows">Rows that the models have not seen. Those of weight zero count for nothing.</param>
    /// <param name="y">NaN is missing.</param>
    /// <param name="subgroups">Each lists its rows, rising. Its sums are the same bits whatever the others are.</param>
    public static SubgroupSums[] Run(
        RowSet rows,
        double[] y,
        OutcomeGrid grid,
        Nuisances models,
        AipwScore score,
        IReadOnlyList<int[]> subgroups,
        SensitivityModel? sensitivity = null
    )
    {
        var block = new HeldOutBlock(grid, rows.Arms, Math.Min(BlockRows, rows.Count), models);
        var influence = new RowInfluence(block, score);
        var diagnostics = new RowDiagnostics(rows);
        var bounds = sensitivity is null ? null : new BoundScore(sensitivity);
        var groups = subgroups
            .Select(members => new SubgroupPass(members, rows, grid, diagnostics.Terms, bounds?.Parts ?? []))
            .ToArray();
        for (var start = 0; start < rows.Count; start += BlockRows)
        {
            var end = Math.Min(start + BlockRows, rows.Count);
            block.Load(rows.Slice(start..end), y[start..end]);
            for (var row = start; row < end; row++)
            {
                influence.MoveTo(row - start);
                diagnostics.Describe(influence);
                bounds?.Evaluate(influence);
                foreach (var group in groups)
                {
                    if (group.NextRow == row)
                        group.Add(influence, diagnostics);
                }
            }
        }

        return Array.ConvertAll(groups, group => group.Finish());
    }

    /// <param name="bounds">Holds the current row's <see cref="BoundScore.Parts"/>.</param>
    private sealed class SubgroupPass(
        int[] members,
        RowSet rows,
        OutcomeGrid grid,
        BalanceTerm[] terms,
        double[][] bounds
    )
    {
        private readonly InfluenceAccumulator _influence = new(rows.Arms, grid);
        private readonly DiagnosticAccumulator _diagnostics = new(
            rows.Arms,
            terms,
            rows.Cluster is not null,
            grid.Timeline
        );
        private readonly UnitBatch[] _bounds = Array.ConvertAll(bounds, part => new UnitBatch(
            new InfluenceSums(rows.Arms, part.Length / rows.Arms, slots: 0)
        ));
        private int _done;
        private bool _unitIsOpen;

        public int NextRow { get; private set; } = members.Length > 0 ? members[0] : -1;

        public void Add(RowInfluence influence, RowDiagnostics diagnostics)
        {
            if (influence.Counts)
            {
                _influence.Add(influence);
                _diagnostics.Add(influence, diagnostics);
                for (var part = 0; part < bounds.Length; part++)
                    _bounds[part].Add(influence, bounds[part]);
                _unitIsOpen = true;
            }

            var row = NextRow;
            NextRow = ++_done < members.Length ? members[_done] : -1;
            if (!_unitIsOpen || (NextRow >= 0 && rows.Cluster is { } cluster && cluster[NextRow] == cluster[row]))
                return;
            _influence.CloseUnit();
            _diagnostics.CloseUnit();
            foreach (var part in _bounds)
                part.CloseUnit();
            _unitIsOpen = false;
        }

        public SubgroupSums Finish() =>
            _done == members.Length
                ? new SubgroupSums(_influence.Finish(), _diagnostics.Sums)
                {
                    Bounds = Array.ConvertAll(_bounds, part => part.Finish()),
                }
                : throw new ArgumentException("A subgroup must list rows of the set, in rising order.");
    }
}
