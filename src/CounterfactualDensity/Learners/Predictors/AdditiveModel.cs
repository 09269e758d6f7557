using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>A penalised linear or logistic regression: intercept + sum over covariates of table[code].</summary>
/// <param name="tables">By covariate: zero at the usual code, or empty if the covariate has no effect.</param>
internal sealed class AdditiveModel(float intercept, float[][] tables)
{
    // Trees cost rows times covariates, and gain little from a rare code that has no effect of its own.
    private const int MostSparseForTrees = 48;

    public static AdditiveModel Read(BinaryReader reader) =>
        new(reader.ReadSingle(), reader.ReadEach(ArrayStorage.ReadArray<float>));

    public void Write(BinaryWriter writer)
    {
        writer.Write(intercept);
        writer.WriteEach(tables, writer.WriteArray);
    }

    public float[] Predict(RowSet rows)
    {
        var prediction = new float[rows.Count];
        Array.Fill(prediction, intercept);
        for (var index = 0; index < tables.Length; index++)
        {
            if (tables[index].Length > 0)
                rows.Covariates[index].AddTo(prediction, tables[index]);
        }

        return prediction;
    }

    /// <summary>
    /// The covariates that trees may split on, rising: every dense one, and the sparse ones that matter most here,
    /// or else are commonest.
    /// </summary>
    public int[] CovariatesForTrees(BinnedColumn[] columns)
    {
        var all = Gather.All(columns.Length);
        var sparse = Array.FindAll(all, index => columns[index] is SparseColumn);
        if (sparse.Length <= MostSparseForTrees)
            return all;
        var kept = ByImportance(columns, sparse).Take(MostSparseForTrees).ToHashSet();
        return Array.FindAll(all, index => columns[index] is DenseColumn || kept.Contains(index));
    }

    /// <summary>
    /// Some covariates, first those that move the prediction most, and then those that vary most often.
    /// </summary>
    public IEnumerable<int> ByImportance(BinnedColumn[] columns, IEnumerable<int> covariates) =>
        covariates
            .OrderByDescending(index => Variance(index, columns[index].Bins))
            .ThenBy(index => columns[index].Bins.Shares[columns[index].Bins.Usual]);

    private double Variance(int covariate, ColumnBins bins)
    {
        var table = covariate < tables.Length ? tables[covariate] : [];
        var mean = 0.0;
        var square = 0.0;
        for (var code = 0; code < table.Length; code++)
        {
            mean += bins.Shares[code] * table[code];
            square += bins.Shares[code] * table[code] * table[code];
        }

        return square - mean * mean;
    }
}
