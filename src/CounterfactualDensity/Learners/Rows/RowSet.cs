namespace CounterfactualDensity.Learners;

/// <summary>Rows as the learners and the influence pass see them. A cluster's rows are adjacent.</summary>
/// <param name="Arm">Each row's arm, from 0 to <paramref name="Arms"/> - 1.</param>
internal sealed record RowSet(BinnedColumn[] Covariates, byte[] Arm, int Arms, double[]? Weight, int[]? Cluster)
{
    public int Count => Arm.Length;

    /// <summary>The rows at these places, in this order.</summary>
    public RowSet Take(int[] rows) =>
        new(
            Array.ConvertAll(Covariates, column => column with { Codes = Gather(column.Codes, rows) }),
            Gather(Arm, rows),
            Arms,
            Weight is null ? null : Gather(Weight, rows),
            Cluster is null ? null : Gather(Cluster, rows)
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

    /// <summary>The places from 0 to <paramref name="count"/> - 1 that pass a test, rising.</summary>
    public static int[] Where(int count, Func<int, bool> test)
    {
        var rows = new List<int>();
        for (var row = 0; row < count; row++)
        {
            if (test(row))
                rows.Add(row);
        }

        return [.. rows];
    }

    public static T[] Gather<T>(T[] values, int[] rows)
        where T : unmanaged
    {
        var taken = GC.AllocateUninitializedArray<T>(rows.Length);
        for (var index = 0; index < rows.Length; index++)
            taken[index] = values[rows[index]];
        return taken;
    }
}
