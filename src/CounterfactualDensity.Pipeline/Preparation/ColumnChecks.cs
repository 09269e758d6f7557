using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Values;
using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// What the columns show before anything is fitted. It sees each once: the outcomes, then the covariates.
/// </summary>
internal sealed class ColumnChecks
{
    public const string SelectedOnOutcome = "selected_on_outcome";
    public const string BlankTimes = "blank_times";

    private readonly Cohort _cohort;
    private readonly int _folds;
    private readonly RowCopies? _copies;
    private readonly List<(string Name, OutcomeCopy Copy)> _outcomes = [];
    private readonly List<CovariateCaution> _cautions = [];
    private readonly List<DataNotice> _notices = [];

    public ColumnChecks(Cohort cohort, Study study)
    {
        _cohort = cohort;
        _folds = study.Folds;

        // Frequency weights say that the copies are different people.
        var mayHaveCopies = cohort.Cluster is null && study.WeightKind != WeightKind.Frequency;
        _copies = mayHaveCopies ? new RowCopies(cohort.Rows) : null;
        _copies?.AddCategory(Array.ConvertAll(cohort.Arm, arm => (double)arm));
    }

    public CovariateCaution[] Cautions => [.. _cautions];

    public IReadOnlyList<DataNotice> Notices => _notices;

    public void AddOutcome(string name, TableColumn column, double[] values, OutcomeSpec spec)
    {
        AddValues(name, values);
        foreach (var check in OutcomeReading.Checks(column, values, spec))
            Keep(name, check);

        if (spec.Levels is not null)
            _notices.Add(new DataNotice($"The mean of '{name}' counts its levels as 0, 1, 2 and so on."));
    }

    public void AddFollowUp(string name, TableColumn time, FollowUpColumns followUp, OutcomeSpec spec)
    {
        AddValues(name, followUp.Times);
        if (SuspectCodes.In(followUp.Times) is { Length: > 0 } codes)
            _notices.Add(new DataNotice(SuspectCodes.Advice(time.Name, codes)));
        if (followUp.HasLopsidedBlanks)
        {
            var caution =
                $"Whether '{time.Name}' is blank depends on whether the row is censored, "
                + "so the rows that are left give a biased risk. Fill in the times.";
            Keep(name, new Check(null, BlankTimes, time.Name, double.NaN, double.NaN, caution));
        }

        if (followUp.Competing(spec.Horizon!.Value) is > 0 and var rows)
            _notices.Add(
                new DataNotice($"have an event that competes with '{name}', and count as never having it.", rows)
            );
    }

    /// <summary>It cautions the other outcomes too, which are seen in the same rows.</summary>
    public void AddTestOfOutcome(TableColumn outcome)
    {
        var caution =
            $"where chooses rows by the outcome '{outcome.Name}', which the treatment may change. "
            + "The arms that remain are then not comparable, whatever is adjusted for.";
        Keep(null, new Check(null, SelectedOnOutcome, outcome.Name, double.NaN, double.NaN, caution));
    }

    /// <summary>A covariate that is left out, with a text of its own in nearly every row.</summary>
    public void AddIdentifier(TableColumn column) => Keep(null, UnseenLevels.OfIdentifier(column.Name));

    public void AddCovariate(TableColumn column, double[] values, BinnedColumn binned)
    {
        if (column.Type == ColumnType.Category || binned is SparseColumn)
            _copies?.AddCategory(values);
        else
            _copies?.AddNumber(values);

        if (column.Type == ColumnType.Category)
            Keep(null, UnseenLevels.Check(values, column.Levels.Count, _cohort.Cluster, _folds, column.Name));
        if (column.Type == ColumnType.Number && SuspectCodes.In(values) is { Length: > 0 } codes)
            _notices.Add(new DataNotice(SuspectCodes.Advice(column.Name, codes)));
        if (column.Type == ColumnType.Number && column.HasBlankedLimit)
            _notices.Add(
                new DataNotice(
                    $"A detection limit is declared missing in '{column.Name}'. "
                        + "Such values are not missing: remove it from the codes."
                )
            );
        foreach (var (name, copy) in _outcomes)
            Keep(name, copy.Check(binned, column.Name));
    }

    public DataNotice? CopiesNotice() => _copies?.Notice();

    private void AddValues(string name, double[] values)
    {
        _outcomes.Add((name, new OutcomeCopy(values, _cohort.Cluster)));
        _copies?.AddOutcome(values);
    }

    private void Keep(string? outcome, Check? check)
    {
        if (check is not null)
            _cautions.Add(new CovariateCaution(outcome, check));
    }
}
