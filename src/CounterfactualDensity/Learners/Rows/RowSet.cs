using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>Rows as the learners and the influence pass see them. A cluster's rows are adjacent.</summary>
/// <param name="Arm">Each row's arm, from 0 to <paramref name="Arms"/> - 1.</param>
internal sealed record RowSet(BinnedColumn[] Covariates, byte[] Arm, int Arms, double[]? Weight, int[]? Cluster)
{
    public int Count => Arm.Length;

    /// <summary>The rows at these places, in this order.</summary>
    public RowSet Take(int[] rows) =>
        new(
            Array.ConvertAll(Covariates, column => column with { Codes = Gather.Rows(column.Codes, rows) }),
            Gather.Rows(Arm, rows),
            Arms,
            Weight is null ? null : Gather.Rows(Weight, rows),
            Cluster is null ? null : Gather.Rows(Cluster, rows)
        );

    public RowSet Slice(Range rows) =>
        new(
            Array.ConvertAll(Covariates, column => column with { Codes = column.Codes[rows] }),
            Arm[rows],
            Arms,
            Weight?[rows],
            Cluster?[rows]
        );

    /// <summary>The same rows with the arm as a last covariate: each row's own, or <paramref name="arm"/> for all.</summary>
    public RowSet WithArmAsCovariate(int? arm = null)
    {
        var codes = new byte[Count];
        for (var row = 0; row < codes.Length; row++)
            codes[row] = (byte)((arm ?? Arm[row]) + 1);
        var shares = new float[Arms + 1];
        shares.AsSpan(1).Fill(1f / Arms);
        return this with
        {
            Covariates = [.. Covariates, new BinnedColumn(codes, new ColumnBins(true, new float[Arms + 1], shares))],
        };
    }
}
