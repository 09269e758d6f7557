using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Values;
using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// What the columns show before anything is fitted. Columns may be examined at once. Each examination returns a step
/// that records its findings, and those must run in turn: the outcomes', then the covariates'.
/// </summary>
/// <param name="found">Takes the findings.</param>
internal sealed class ColumnChecks(Cohort cohort, int folds, RowCopies? copies, PreparedColumns found)
{
    public const string SelectedOnOutcome = "selected_on_outcome";
    public const string BlankTimes = "blank_times";

    /// <param name="number">Tells the column from all others that are examined.</param>
    public Action ExamineOutcome(int number, string name, TableColumn column, double[] values, OutcomeSpec spec)
    {
        var copy = ExamineValues(number, values);
        var failed = OutcomeReading.Checks(column, values, spec).ToList();
        return () =>
        {
            found.OutcomeRanks.Add(copy);
            failed.ForEach(check => Keep(name, check));
            if (spec.Levels is not null)
                found.CheckNotices.Add(new DataNotice($"The mean of '{name}' counts its levels as 0, 1, 2 and so on."));
        };
    }

    /// <inheritdoc cref="ExamineOutcome"/>
    public Action ExamineFollowUp(int number, string name, TableColumn time, FollowUpColumns followUp, OutcomeSpec spec)
    {
        var copy = ExamineValues(number, followUp.Times);
        var codes = SuspectCodes.In(followUp.Times);
        var competing = followUp.Competing(spec.Horizon!.Value);
        var hasLopsidedBlanks = followUp.HasLopsidedBlanks;
        return () =>
        {
            found.OutcomeRanks.Add(copy);
            AddSuspectCodes(time, codes);
            AddFollowUp(name, time, hasLopsidedBlanks, competing);
        };
    }

    /// <inheritdoc cref="ExamineOutcome"/>
    public Action ExamineCovariate(int number, TableColumn column, ColumnValues values, BinnedColumn binned)
    {
        if (column.Type == ColumnType.Category || binned is SparseColumn)
            copies?.AddCategory(number, values);
        else
            copies?.AddNumber(number, values.Dense());
        var unseen =
            column.Type == ColumnType.Category
                ? UnseenLevels.Check(values, column.Levels.Count, cohort.Cluster, folds, column.Name)
                : null;
        var codes = column.Type == ColumnType.Number ? SuspectCodes.In(values.Abridged(SuspectCodes.FewestRows)) : [];
        return () =>
        {
            Keep(null, unseen);
            AddSuspectCodes(column, codes);
            AddCovariate(column, binned);
        };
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

    private void AddFollowUp(string name, TableColumn time, bool hasLopsidedBlanks, int competing)
    {
        if (hasLopsidedBlanks)
        {
            var caution =
                $"Whether '{time.Name}' is blank depends on whether the row is censored, "
                + "so the rows that are left give a biased risk. Fill in the times.";
            Keep(name, new Check(null, BlankTimes, time.Name, double.NaN, double.NaN, caution));
        }

        if (competing > 0)
            found.CheckNotices.Add(
                new DataNotice($"have an event that competes with '{name}', and count as never having it.", competing)
            );
    }

    private void AddCovariate(TableColumn column, BinnedColumn binned)
    {
        if (column.Type == ColumnType.Number && column.HasBlankedLimit)
            found.CheckNotices.Add(
                new DataNotice(
                    $"A detection limit is declared missing in '{column.Name}'. "
                        + "Such values are not missing: remove it from the codes."
                )
            );
        found.FirstRows.Add(OutcomeCopy.FirstRows(binned));
    }

    private void AddSuspectCodes(TableColumn column, double[] codes)
    {
        if (codes.Length > 0)
            found.CheckNotices.Add(new DataNotice(SuspectCodes.Advice(column.Name, codes)));
    }

    private OutcomeCopy ExamineValues(int number, double[] values)
    {
        copies?.AddOutcome(number, values);
        return new OutcomeCopy(values, cohort.Cluster);
    }

    private void Keep(string? outcome, Check? check)
    {
        if (check is not null)
            found.Cautions.Add(new CovariateCaution(outcome, check));
    }
}
