using CounterfactualDensity.Learners;

namespace CounterfactualDensity.Influence;

/// <summary>What the diagnostics need of the current row, worked out once for all the subgroups that hold it.</summary>
internal sealed class RowDiagnostics(RowSet rows)
{
    public BalanceRows Balance { get; } = new(rows.Covariates);

    /// <summary>By arm: see <see cref="DiagnosticSums.LogBinOf"/>.</summary>
    public int[] LogBins { get; } = new int[rows.Arms];

    public void Describe(RowInfluence row)
    {
        for (var arm = 0; arm < LogBins.Length && row.Tilt > 0; arm++)
            LogBins[arm] = DiagnosticSums.LogBinOf(row.Block.ObservedInArm(row.Row, arm) / row.Tilt);
    }
}
