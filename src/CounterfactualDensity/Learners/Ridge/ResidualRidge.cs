using System.Runtime.Intrinsics;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>
/// A nearly unpenalised regression of what the forests leave, on every covariate. Models that predict well shrink each
/// weak effect, and an estimate's bias is the sum of those losses times the propensity's. This fit gives them back.
/// Its own noise costs variance but no bias, since it is cross-fitted (undersmoothing: Newey and Robins 2018).
/// </summary>
/// <param name="cosines">By covariate: see <see cref="ColumnTerms.Of"/>.</param>
/// <param name="score">The last covariate: the prognostic score, along which the arms' forests may differ.</param>
/// <param name="intercepts">[arm].</param>
/// <param name="coefficients">[arm][term].</param>
internal sealed class ResidualRidge(
    BinnedScore score,
    int[] cosines,
    Vector256<float>[] intercepts,
    Vector256<float>[][] coefficients
)
{
    // See RidgePenalty. Most of the budget goes to what the arms share, which all rows inform.
    private const double SharedBudget = 0.4;
    private const double ArmBudget = 0.04;

    // The most important numbers get cosines, for steps and bends, while these cost next to nothing.
    private const double RowsForEachCosine = 40;
    private const int Cosines = 12;
    private const int CosinesOfScore = 2;
    private const int MostCurvedCovariates = 12;

    // With this many rows for each term, more would take only 1% from the variance.
    private const int RowsForEachTerm = 100;

    private Vector256<float>[][][]? _tables;

    /// <summary>About what predicting adds to the model's size in memory: a table for each arm and covariate.</summary>
    public long TableBytes =>
        32L * coefficients.Sum(own => own.Length + (long)ColumnBins.MostDenseCodes * Math.Min(cosines.Length, 64));

    /// <summary>
    /// The rows to learn from, rising. With few terms, those that have an out-of-sample prognostic score are enough.
    /// With many, every row is needed.
    /// </summary>
    public static int[] ChooseRows(Sample sample, int[] scored)
    {
        var wanted = (long)(RowsForEachTerm * sample.Redundancy * sample.Rows.Terms);
        return scored.Length < wanted ? Gather.All(sample.Count) : scored;
    }

    /// <param name="residuals">
    /// Each row's <see cref="LawComponents"/>, less their predictions. They are overwritten.
    /// </param>
    /// <param name="prognoses">Each row's prognostic score.</param>
    /// <param name="byImportance">The covariates, the most important for the outcome first.</param>
    public static ResidualRidge Fit(
        Sample sample,
        Vector256<float>[] residuals,
        float[] prognoses,
        IEnumerable<int> byImportance
    )
    {
        var columns = sample.Rows.Covariates;
        var cosines = new int[columns.Length];
        var curved = (int)
            Math.Min(MostCurvedCovariates, sample.Count / sample.Redundancy / RowsForEachCosine / Cosines);
        var numbers = byImportance.Where(index => columns[index].Bins is { IsCategorical: false, Count: > 3 });
        foreach (var index in numbers.Where(index => !sample.Rows.IsClusterLevel(index)).Take(curved))
            cosines[index] = Cosines;
        var (shared, _) = Regress(sample, new RidgeDesign(columns, cosines), residuals, SharedBudget);

        // The score has seen these rows, so it may only be used on what the shared fit has left.
        var score = BinnedScore.Of(Array.ConvertAll(prognoses, own => (double)own));
        var withScore = sample with { Rows = sample.Rows with { Covariates = [.. columns, score.Column(prognoses)] } };
        cosines = [.. cosines, CosinesOfScore];
        var design = new RidgeDesign(withScore.Rows.Covariates, cosines);
        Array.Resize(ref shared, design.Count);

        var intercepts = new Vector256<float>[sample.Rows.Arms];
        var coefficients = new Vector256<float>[sample.Rows.Arms][];
        for (var arm = 0; arm < coefficients.Length; arm++)
        {
            var rows = Gather.Where(sample.Rows.Arm, (byte)arm);
            coefficients[arm] = new Vector256<float>[design.Count];
            if (rows.Length == 0)
                continue;
            var (own, means) = Regress(withScore.Take(rows), design, Gather.Rows(residuals, rows), ArmBudget);
            intercepts[arm] = means[arm];
            for (var term = 0; term < own.Length; term++)
                coefficients[arm][term] = shared[term] + own[term];
        }

        return new ResidualRidge(score, cosines, intercepts, coefficients);
    }

    /// <summary>Whether some arm has too few rows to learn every term by itself.</summary>
    public static bool ReliesOnSharing(Sample sample) =>
        Enumerable
            .Range(0, sample.Rows.Arms)
            .Any(arm => ArmBudget * sample.Rows.Arm.AsSpan().Count((byte)arm) < sample.Redundancy * sample.Rows.Terms);

    /// <summary>Each arm's intercept in a linear regression that the arms share. The targets are overwritten.</summary>
    public static Vector256<float>[] Intercepts(Sample sample, Vector256<float>[] targets)
    {
        var columns = sample.Rows.Covariates;
        return Regress(sample, new RidgeDesign(columns, new int[columns.Length]), targets, SharedBudget).Intercepts;
    }

    public static ResidualRidge Read(BinaryReader reader) =>
        new(
            BinnedScore.Read(reader),
            reader.ReadArray<int>(),
            reader.ReadArray<Vector256<float>>(),
            reader.ReadEach(ArrayStorage.ReadArray<Vector256<float>>)
        );

    public void Write(BinaryWriter writer)
    {
        score.Write(writer);
        writer.WriteArray(cosines);
        writer.WriteArray(intercepts);
        writer.WriteEach(coefficients, writer.WriteArray);
    }

    /// <summary>Each row's predicted residuals in one arm.</summary>
    public Vector256<float>[] Predict(RowSet rows, float[] prognoses, int arm)
    {
        BinnedColumn[] columns = [.. rows.Covariates, score.Column(prognoses)];

        // Threads may race to build the tables, and all of them build the same.
        var tables = LazyInitializer.EnsureInitialized(ref _tables, () => Tabulate(columns));
        var predicted = new Vector256<float>[rows.Count];
        Array.Fill(predicted, intercepts[arm]);
        RidgeDesign.AddTo(columns, tables[arm], predicted);
        return predicted;
    }

    // Takes the fit out of the targets, and gives its coefficients and each arm's intercept.
    private static (Vector256<float>[] Coefficients, Vector256<float>[] Intercepts) Regress(
        Sample sample,
        RidgeDesign design,
        Vector256<float>[] targets,
        double budget
    )
    {
        var information = design.Information(sample.Rows.Covariates, sample.Weight);
        var solver = new RidgeSolver(sample, design);
        var solution = solver.Solve(targets, information, RidgePenalty.Of(sample, design, information, budget));
        solver.Subtract(solution, targets);
        return (solution, solver.Means(targets));
    }

    private Vector256<float>[][][] Tabulate(BinnedColumn[] columns)
    {
        var design = new RidgeDesign(columns, cosines);
        return Array.ConvertAll(coefficients, own => design.Tables(columns, own));
    }
}
