using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Diagnostics;

/// <summary>
/// Finds a covariate that is the outcome in other units, which takes any effect away. The measure is the share of the
/// variance of the outcome's rank that the covariate's bins explain, so a logarithm or a rounding is found too.
/// </summary>
internal sealed class OutcomeCopy
{
    public const string Name = "outcome_copy";

    // A measurement at baseline rarely passes 0.95, and a copy in 32 bins reaches 0.999.
    private const double Limit = 0.99;
    private const int MostRows = 8192;
    private const int FewestUnusualRows = 10;
    private const int FewestRowsInBin = 3;

    private readonly float[] _ranks;
    private readonly float[] _isObserved;
    private readonly double _count;
    private readonly double _sum;
    private readonly double _variation;

    /// <param name="y">In random order, since the first rows are used. NaN is missing.</param>
    /// <param name="cluster">An outcome that repeats within a cluster counts once.</param>
    public OutcomeCopy(double[] y, int[]? cluster)
    {
        _ranks = new float[Math.Min(y.Length, MostRows)];
        _isObserved = new float[_ranks.Length];
        var observed = Gather.Where(_ranks.Length, row => !double.IsNaN(y[row]) && !Repeats(row));
        var ranks = Ranks.Of(Gather.Rows(y, observed));
        _count = observed.Length;
        var variation = 0.0;
        for (var place = 0; place < observed.Length; place++)
        {
            var centred = ranks[place] - 0.5f;
            _ranks[observed[place]] = centred;
            _isObserved[observed[place]] = 1;
            _sum += centred;
            variation += centred * centred;
        }

        // A few events can coincide with one of many rare codes by chance.
        var commonest = ranks.CountBy(rank => rank).Select(rank => rank.Value).DefaultIfEmpty().Max();
        _variation = observed.Length - commonest >= FewestUnusualRows ? variation : 0;

        bool Repeats(int row) =>
            cluster is not null && row > 0 && cluster[row] == cluster[row - 1] && y[row] == y[row - 1];
    }

    public OutcomeCopy(BinaryReader reader)
    {
        _ranks = reader.ReadArray<float>();
        _isObserved = reader.ReadArray<float>();
        _count = reader.ReadDouble();
        _sum = reader.ReadDouble();
        _variation = reader.ReadDouble();
    }

    /// <summary>All of a covariate that <see cref="Check"/> looks at.</summary>
    public static BinnedColumn FirstRows(BinnedColumn covariate) =>
        covariate.Slice(..Math.Min(covariate.Count, MostRows));

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(_ranks);
        writer.WriteArray(_isObserved);
        writer.Write(_count);
        writer.Write(_sum);
        writer.Write(_variation);
    }

    /// <summary>Null unless the covariate is a copy.</summary>
    public Check? Check(BinnedColumn covariate, string name)
    {
        if (_variation == 0)
            return null;
        var column = covariate.Slice(.._ranks.Length);
        if (column.Bins.Count > ColumnBins.MostDenseCodes)
            column = column.Dense();
        var histogram = Histogram(column);

        // Where a number is blank it says nothing, and a copy may be blank in some rows.
        var rows = _count;
        var variation = _variation;
        var first = 0;
        if (histogram[1] > 0 && histogram[1] < _count / 2)
        {
            first = 1;
            rows -= histogram[1];
            var blank = Gather.Where(column.Dense().Codes, ColumnBins.Missing);
            variation -= blank.Sum(row => (double)_ranks[row] * _ranks[row]);
        }

        var explained = 0.0;
        var bins = 0;
        for (var code = first; code < column.Bins.Count; code++)
        {
            if (histogram[2 * code + 1] == 0)
                continue;
            explained += histogram[2 * code] * histogram[2 * code] / histogram[2 * code + 1];
            bins++;
        }

        // The rows that are left may share one outcome.
        var offset = first * histogram[0] * histogram[0] / rows;
        if (rows < FewestRowsInBin * bins || variation - offset < 0.1 * _variation)
            return null;
        var share = 1 - (variation - explained) / (rows - bins) / ((variation - offset) / (rows - 1));
        if (!(share > Limit))
            return null;
        var caution =
            $"The covariate '{name}' gives the outcome almost exactly. If it is the outcome in other units, "
            + "or was measured after treatment, it hides the effect: remove it from the covariates.";
        return new Check(null, Name, name, Math.Min(share, 1), Limit, caution);
    }

    /// <summary>By code: the sum of the ranks, and their number.</summary>
    private double[] Histogram(BinnedColumn column)
    {
        var histogram = new double[2 * column.Bins.Count];
        column.AddUp(_ranks, _isObserved, histogram);
        if (column is not SparseColumn)
            return histogram;

        // The usual code has the rest. A few thousand such floats add up in a double without rounding.
        var sum = _sum;
        var count = _count;
        for (var code = 0; code < column.Bins.Count; code++)
        {
            sum -= histogram[2 * code];
            count -= histogram[2 * code + 1];
        }

        histogram[2 * column.Bins.Usual] = sum;
        histogram[2 * column.Bins.Usual + 1] = count;
        return histogram;
    }
}
