using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// Prepares the outcomes and then the covariates, each thread with one column in memory. What they show is recorded in
/// the study's order, so nothing depends on the threads.
/// </summary>
internal sealed class ColumnPass
{
    private const long MostBytesOfAllThreads = 768 << 20;

    private readonly Study _study;
    private readonly StudyTable _table;
    private readonly Cohort _cohort;
    private readonly ColumnLoader[] _loaders;
    private readonly CovariatePacks _packs;
    private readonly ShardWriter _shards;
    private readonly Lazy<Partition[]> _partitions;
    private readonly ColumnSurvey _survey;
    private readonly PreparedColumns _found = new();
    private readonly List<PreparedCovariate> _unplaced = [];
    private int _groupOfPack;

    public ColumnPass(Study study, StudyTable table, Cohort cohort, ShardWriter shards, int threads)
    {
        _study = study;
        _table = table;
        _cohort = cohort;
        _shards = shards;
        _packs = new CovariatePacks(shards);
        var bytes = Math.Min(MostBytesOfAllThreads, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4);
        var affordable = bytes / ((long)ColumnLoader.BytesForEachRow * table.Rows);
        _loaders = new ColumnLoader[Math.Clamp(affordable, 1, threads)];
        for (var thread = 0; thread < _loaders.Length; thread++)
            _loaders[thread] = new ColumnLoader(table, cohort);
        _partitions = new(() =>
            [
                .. table.Subgroups.Zip(study.Subgroups, (column, spec) =>
                    Partition.Of(column, _loaders[0].Load(column), spec)
                ),
            ]
        );
        _survey = new ColumnSurvey(cohort.Arm, cohort.Arms.Length, table.Outcomes.Length + table.Covariates.Length);
    }

    /// <summary>
    /// Whether a pack holds covariates of one group only, as it does where the groups are prepared apart.
    /// </summary>
    public bool KeepsGroupsApart { get; init; }

    /// <summary>Loads what the cohort's part needs. The rest may then run beside the columns.</summary>
    public Func<PreparedCohort> CohortStep()
    {
        var partitions = _partitions.Value;
        var summaries = new List<ColumnSummary>();
        if (_table.Weight is { } weight)
            summaries.Add(_survey.Summarise(weight, new ColumnValues(_loaders[0].Load(weight))));
        if (_table.Cluster is { } cluster && cluster.Name != _table.Weight?.Name)
            summaries.Add(ColumnSurvey.OfIdentifier(cluster.Name));
        return () => PreparedCohort.Store(_study, _cohort, partitions, [.. summaries], _shards);
    }

    /// <param name="group">Null for all of them.</param>
    /// <param name="beside">Other work for one of the threads.</param>
    public PreparedColumns Run(
        int? group,
        int largestModelSize,
        RowCopies? copies,
        Action beside,
        CancellationToken cancellation
    )
    {
        int[] OfGroup(TableColumn[] columns) =>
            Gather.Where(columns.Length, index => group is null || _table.GroupOf(columns[index]) == group);

        var outcomes = OfGroup(_table.Outcomes);
        var covariates = OfGroup(_table.Covariates);
        if (outcomes is [0, ..])
            copies?.AddArms(_cohort.Arm);
        var checks = new ColumnChecks(_cohort, _study.Folds, copies, _found);
        var preparation = new OutcomePreparation(
            _cohort,
            outcomes is [] ? [] : _partitions.Value,
            _shards,
            largestModelSize
        );
        Jobs.InOrder(outcomes.Length + 1 + covariates.Length, _loaders.Length, (thread, job) =>
        {
            cancellation.ThrowIfCancellationRequested();
            if (job < outcomes.Length)
                return PrepareOutcome(outcomes[job], preparation, checks, _loaders[thread]);
            if (job > outcomes.Length)
                return PrepareCovariate(covariates[job - outcomes.Length - 1], checks, _loaders[thread]);
            beside();
            return CheckOutcomes;
        });
        _found.Covariates.AddRange(
            _unplaced.Zip(_packs.Finish(), (covariate, stored) =>
                covariate with
                {
                    Codes = stored.Pack,
                    Place = stored.Place,
                }
            )
        );
        return _found;
    }

    private Action PrepareOutcome(int index, OutcomePreparation preparation, ColumnChecks checks, ColumnLoader loader)
    {
        var column = _table.Outcomes[index];
        var spec = _study.Outcomes[index];
        var name = spec.Name ?? column.Name;
        PreparedOutcome outcome;
        Action record;
        if (_table.Events[index] is { } ending)
        {
            var followUp = FollowUpColumns.Read(_cohort, loader, column, ending, spec);
            outcome = preparation.Prepare(name, followUp, spec);
            record = checks.ExamineFollowUp(index, name, column, followUp, spec);
            record += SurveyOutcome(column, loader.Load(column), checks);
            record += SurveyOutcome(ending, loader.Load(ending), checks);
        }
        else
        {
            var values = loader.Load(column);
            outcome = preparation.Prepare(name, column, values, spec);
            record = checks.ExamineOutcome(index, name, column, values, spec);
            record += SurveyOutcome(column, values, checks);
        }

        return record + (() => _found.Outcomes.Add(outcome));
    }

    private Action SurveyOutcome(TableColumn column, double[] values, ColumnChecks checks)
    {
        var summary = _survey.Summarise(column, new ColumnValues(values));
        return () =>
        {
            _found.OutcomeSummaries.Add(summary);
            if (_table.IsTested(column))
                checks.AddTestOfOutcome(column);
        };
    }

    // One bad outcome among many stops nothing else, but a study with no other is at fault.
    private void CheckOutcomes()
    {
        var failures = _found.Outcomes.Select(outcome => outcome.Failure).OfType<string>().ToList();
        if (failures.Count == _table.Outcomes.Length)
            throw new InputException(_cohort.Names.In(string.Join('\n', failures)));
    }

    private Action PrepareCovariate(int index, ColumnChecks checks, ColumnLoader loader)
    {
        var column = _table.Covariates[index];
        var number = _table.Outcomes.Length + 1 + index;
        var values = loader.LoadCovariate(column);
        var summary = _survey.Summarise(column, values);
        var notices = new List<DataNotice>();
        var binned = CovariatePreparation.Bin(column, values, notices);
        var keep = binned is null
            ? null
            : checks.ExamineCovariate(number, column, values, binned) + Pack(column, values, binned);
        return () =>
        {
            _found.CovariateSummaries.Add(summary);
            if (column.Type == ColumnType.Identifier)
                checks.AddIdentifier(column);
            _found.BinningNotices.AddRange(notices);
            keep?.Invoke();
        };
    }

    private Action Pack(TableColumn column, ColumnValues values, BinnedColumn binned)
    {
        var tally = new CovariateTally(values, binned, _cohort.Arm, _cohort.ArmRows, _cohort.Weight);
        var byArm = tally.Describe(column.Type, column.Levels);
        var unusual = CovariatePreparation.UnusualRows(binned.Bins, _cohort.Rows);
        return () =>
        {
            if (KeepsGroupsApart && _table.GroupOf(column) != _groupOfPack)
                _packs.Close();
            _groupOfPack = _table.GroupOf(column);
            var key = _packs.Add(binned);
            _unplaced.Add(new PreparedCovariate(column.Name, key, new([]), 0, binned.Bins.Terms, unusual, byArm));
        };
    }
}
