using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Preparation;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>About how large a study's rows and models are. The constants are fitted to measured runs.</summary>
internal static class Sizes
{
    /// <summary>A sparse column holds a row's number and its code.</summary>
    private const int SparseCellBytes = 5;

    private const int ModelBytesForRootOfRows = 8_000;

    /// <summary>The rows that one fold's models learn from.</summary>
    public static long TrainingRows(StudyDesign design)
    {
        var data = design.Data;
        var outside = (long)data.Rows * (design.Study.Folds - 1) / design.Study.Folds;
        return Math.Min(outside, FoldRows.Budget(data.Rows, data.Terms));
    }

    /// <summary>The covariates in which an average row differs from the commonest value.</summary>
    public static double Width(PreparedData data) =>
        data.Covariates.Sum(covariate => (double)covariate.UnusualRows) / data.Rows;

    /// <summary>One row's binned covariates.</summary>
    public static double CovariateBytes(PreparedData data) =>
        data.Covariates.Sum(covariate => Math.Min(1, (double)SparseCellBytes * covariate.UnusualRows / data.Rows));

    /// <summary>
    /// One fold's outcome model as it is stored. With more rows, its leaves are larger as well as more.
    /// </summary>
    public static long ModelBytes(StudyDesign design) =>
        (long)(ModelBytesForRootOfRows * Math.Sqrt(TrainingRows(design)));

    /// <summary>What a pass holds beside its sums: a model with its leaves' tables, and a fold of a shard.</summary>
    public static long ScoringBytes(StudyDesign design, OutcomeGrid grid)
    {
        var data = design.Data;
        var rows = (double)data.Rows / data.Shards / design.Study.Folds;
        return ModelBytes(design) * (2 + grid.Features / 10) + (long)(rows * (CovariateBytes(data) + 40));
    }
}
