using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Learners;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// What the columns show before anything is fitted. It sees each once: the outcomes, then the covariates.
/// </summary>
internal sealed class ColumnChecks
{
    private readonly Cohort _cohort;
    private readonly int _folds;
    private readonly RowCopies? _copies;
    private readonly List<(string Name, OutcomeCopy Copy)> _outcomes = [];
    private readonly List<CovariateCaution> _cautions = [];

    public ColumnChecks(Cohort cohort, int folds)
    {
        _cohort = cohort;
        _folds = folds;
        _copies = cohort.Cluster is null ? new RowCopies(cohort.Rows) : null;
        _copies?.AddCategory(Array.ConvertAll(cohort.Arm, arm => (double)arm));
    }

    public CovariateCaution[] Cautions => [.. _cautions];

    public void AddOutcome(string name, double[] values)
    {
        _outcomes.Add((name, new OutcomeCopy(values, _cohort.Cluster)));
        _copies?.AddOutcome(values);
    }

    public void AddCovariate(TableColumn column, double[] values, BinnedColumn binned)
    {
        if (column.Type == ColumnType.Category || binned is SparseColumn)
            _copies?.AddCategory(values);
        else
            _copies?.AddNumber(values);

        if (column.Type == ColumnType.Category)
            Keep(null, UnseenLevels.Check(values, column.Levels.Count, _cohort.Cluster, _folds, column.Name));
        foreach (var (name, copy) in _outcomes)
            Keep(name, copy.Check(binned, column.Name));
    }

    public DataNotice? CopiesNotice() => _copies?.Notice();

    private void Keep(string? outcome, Check? check)
    {
        if (check is not null)
            _cautions.Add(new CovariateCaution(outcome, check));
    }
}
