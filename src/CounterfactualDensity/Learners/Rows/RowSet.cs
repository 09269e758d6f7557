using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>Rows as the learners and the influence pass see them. A cluster's rows are adjacent.</summary>
/// <param name="Arm">Each row's arm, from 0 to <paramref name="Arms"/> - 1.</param>
internal sealed record RowSet(BinnedColumn[] Covariates, byte[] Arm, int Arms, double[]? Weight, int[]? Cluster)
{
    public int Count => Arm.Length;

    /// <summary>The coefficients of a linear model in the covariates.</summary>
    public int Terms => Covariates.Sum(column => column.Bins.Terms);

    /// <summary>The rows at these places, in this order.</summary>
    public RowSet Take(int[] rows)
    {
        var selection = new RowSelection(rows);
        if (rows.Length == Count && selection.Places is not null)
            return this;

        return new RowSet(
            Array.ConvertAll(Covariates, column => column.Take(selection)),
            Gather.Rows(Arm, rows),
            Arms,
            Weight is null ? null : Gather.Rows(Weight, rows),
            Cluster is null ? null : Gather.Rows(Cluster, rows)
        );
    }

    public RowSet Slice(Range rows) =>
        new(Array.ConvertAll(Covariates, column => column.Slice(rows)), Arm[rows], Arms, Weight?[rows], Cluster?[rows]);

    /// <summary>
    /// Whether a covariate is the same throughout each cluster. Clusters are in random order, so the first tell.
    /// </summary>
    public bool IsClusterLevel(int covariate)
    {
        if (Cluster is null)
            return false;
        var column = Covariates[covariate];
        var codes = column.Slice(..Math.Min(Count, 4096)).AllCodes();
        if (codes.Length > 0 && !codes.AsSpan().ContainsAnyExcept(codes[0]))
        {
            // The first rows may be one large cluster, or may lack a rare code.
            if (column is SparseColumn)
                return false;
            codes = column.AllCodes();
        }

        var pairs = Gather.Where(codes.Length - 1, row => Cluster[row] == Cluster[row + 1]);
        return pairs.Length > codes.Length / 2 && Array.TrueForAll(pairs, row => codes[row] == codes[row + 1]);
    }

    /// <summary>The same rows with only these covariates, one byte to a row, for trees.</summary>
    public RowSet Dense(int[] covariates) =>
        this with
        {
            Covariates = Array.ConvertAll(covariates, BinnedColumn (index) => Covariates[index].Dense()),
        };

    /// <summary>
    /// The same rows with the arm as a last covariate: each row's own, or <paramref name="arm"/> for all.
    /// </summary>
    public RowSet WithArmAsCovariate(int? arm = null)
    {
        var codes = new byte[Count];
        for (var row = 0; row < codes.Length; row++)
            codes[row] = (byte)((arm ?? Arm[row]) + 1);
        var shares = new float[Arms + 1];
        shares.AsSpan(1).Fill(1f / Arms);
        var column = new DenseColumn(codes, new ColumnBins(true, new float[Arms + 1], shares));
        return this with { Covariates = [.. Covariates, column] };
    }
}
