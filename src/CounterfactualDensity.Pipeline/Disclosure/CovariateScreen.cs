using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Pipeline.Aggregation;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>Makes the table of covariates by arm. With an arm's size, each share before weighting is a count.</summary>
internal sealed class CovariateScreen
{
    private const int MostShown = 50;

    private readonly StudyDesign _design;
    private readonly WeightedCovariates? _weighted;
    private readonly bool[] _showsWeighted;

    /// <param name="whole">The analysis whose weights are used, if there is one.</param>
    private CovariateScreen(StudyDesign design, AnalysisDraft? whole)
    {
        _design = design;
        _showsWeighted = new bool[Data.Arms.Length];
        if (whole is null)
            return;
        _weighted = new WeightedCovariates(whole.Summary!.Balance!, Data);
        foreach (var (arm, counts) in whole.Counts.Index())
        {
            // Under even weights, before less after would describe the few rows that are trimmed or have no outcome.
            var losesFew = IsSmall(Data.ArmRows[arm] - counts.Observed);
            _showsWeighted[arm] =
                !IsSmall(counts.Observed) && !(losesFew && _weighted.HasEvenWeights(arm, counts.Observed));
        }
    }

    private PreparedData Data => _design.Data;

    private int Minimum => _design.Study.MinimumCell;

    /// <param name="outcomes">[outcome][subgroup], starting with all rows, once their covers are chosen.</param>
    public static CovariateTable? Table(StudyDesign design, IReadOnlyList<AnalysisCells[]> outcomes)
    {
        var data = design.Data;
        if (data.Covariates.Length == 0 || data.ArmRows.Any(rows => SmallCells.IsSmall(rows, design.Study.MinimumCell)))
            return null;

        // The outcome with the fewest blanks has the weights that are nearest to those of the treatment alone.
        var whole = outcomes
            .Select(analyses => analyses[0].Draft)
            .Where(draft => draft.Arms.Length == data.Arms.Length)
            .MaxBy(draft => draft.Plan.Outcome.Outcome.Observed[0].Sum());
        var screen = new CovariateScreen(design, whole);
        var covered = ColumnsWithHiddenSizes(outcomes);
        var described = data.Covariates.Select(
            (covariate, index) => (Index: index, Rows: screen.Rows(index, covered.Contains(covariate.Name)))
        );
        var shown = described
            .OrderByDescending(covariate => covariate.Rows.Max(StandardisedDifference.Largest))
            .Take(MostShown)
            .OrderBy(covariate => covariate.Index);
        return new CovariateTable(
            whole?.Result.Outcome ?? "",
            Math.Max(data.Covariates.Length - MostShown, 0),
            [.. shown.SelectMany(covariate => covariate.Rows)]
        );
    }

    private static HashSet<string> ColumnsWithHiddenSizes(IReadOnlyList<AnalysisCells[]> outcomes) =>
        [
            .. from analyses in outcomes
            where analyses[0].Arms.Count > 0
            from subgroup in analyses.Skip(1)
            where subgroup.HidesSize && subgroup.Draft.Plan.Subgroup.Rows > 0
            select subgroup.Draft.Plan.Subgroup.Partition!.Column,
        ];

    /// <param name="hidesSizes">Whether it makes subgroups whose sizes its shares would give back.</param>
    private CovariateRow[] Rows(int index, bool hidesSizes)
    {
        var covariate = Data.Covariates[index];
        var column = covariate.ByArm;
        var present = Data.ArmRows.Zip(column.Blank.Rows, (rows, blanks) => rows - blanks);

        // The diagnostics count the blanks of the rows that trimming keeps.
        var pool = new LevelPool(column, Data.ArmRows, Minimum, IsSmall(_weighted?.TrimmedBlanks(index) ?? 0));
        var isWithheld = column.Moments is { } moments
            ? moments.FewestRows.Concat(present).Any(rows => IsSmall(rows)) || (hidesSizes && moments.IsBinningExact)
            : pool.Shown.Count == 0 || hidesSizes;
        if (isWithheld)
            return [new CovariateRow(covariate.Name, CovariateFigure.Withheld, "", [], [])];

        List<CovariateRow> rows = column.Moments is null ? Levels(index, pool) : [Mean(index, pool.HasBlanks)];
        if (!pool.HasBlanks && column.Blank.Rows.Sum() > 0)
            rows.Add(Share(index, CovariateFigure.Blank, column.Blank));

        // Without this row, the column would seem to be complete.
        if (pool.HasBlanks && column.Type != ColumnType.Category)
            rows.Add(Row(index, CovariateFigure.Blank, _ => double.NaN, _ => double.NaN));
        return [.. rows.Select(row => StandardisedDifference.AddTo(row, _design.Reference))];
    }

    private List<CovariateRow> Levels(int index, LevelPool pool)
    {
        var covariate = Data.Covariates[index];
        var rows = pool.Shown.ConvertAll(level => Share(index, CovariateFigure.Level, level));
        var hasOthers = pool.HasBlanks || pool.OtherRows.Sum() > 0;
        if (covariate.ByArm.Type != ColumnType.Category || !hasOthers)
            return rows;

        LevelByArm[] apart = pool.HasBlanks ? [.. pool.Shown] : [.. pool.Shown, covariate.ByArm.Blank];
        rows.Add(
            Row(
                index,
                pool.HasBlanks ? CovariateFigure.OtherOrBlank : CovariateFigure.OtherLevels,
                arm => Math.Max(1 - apart.Sum(level => level.Shares[arm]), 0),
                arm => Math.Max(1 - apart.Sum(level => _weighted!.Share(index, level, arm)), 0)
            )
        );
        return rows;
    }

    private CovariateRow Share(int index, CovariateFigure figure, LevelByArm level) =>
        Row(index, figure, arm => level.Shares[arm], arm => _weighted!.Share(index, level, arm)) with
        {
            Level = level.Name,
        };

    /// <param name="hidesBlanks">With every digit, a mean of whole numbers would tell how many rows it is of.</param>
    private CovariateRow Mean(int index, bool hidesBlanks)
    {
        var column = Data.Covariates[index].ByArm;
        var moments = column.Moments!;
        var step = Math.Pow(10, Math.Floor(Math.Log10(moments.Deviations.Max())) - 2);
        double Shown(double value) => hidesBlanks && step > 0 ? Rounding.Nearest(value, step) : value;

        var figure = column.Type == ColumnType.Date ? CovariateFigure.MeanDate : CovariateFigure.Mean;
        return Row(index, figure, arm => Shown(moments.Means[arm]), arm => Shown(_weighted!.Mean(index, arm))) with
        {
            Sd = [.. moments.Deviations.Select(deviation => RowWriter.Finite(Shown(deviation)))],
            IsApproximate = !moments.IsBinningExact,
        };
    }

    private CovariateRow Row(int index, CovariateFigure figure, Func<int, double> before, Func<int, double> after) =>
        new(
            Data.Covariates[index].Name,
            figure,
            "",
            [.. Data.Arms.Select((_, arm) => RowWriter.Finite(before(arm)))],
            [.. _showsWeighted.Select((isShown, arm) => isShown ? RowWriter.Finite(after(arm)) : null)]
        );

    private bool IsSmall(double rows) => SmallCells.IsSmall(rows, Minimum);
}
