using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Learners;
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
    private readonly HashSet<string> _surveyed = [];
    private readonly List<Func<StoredColumn, int, PreparedCovariate>> _packed = [];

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

        var loader = _loaders[0];
        Partitions =
        [
            .. table.Subgroups.Zip(study.Subgroups, (column, spec) => Partition.Of(column, loader.Load(column), spec)),
        ];
        Checks = new ColumnChecks(cohort, study);
        Survey = new ColumnSurvey(cohort.Arm, cohort.Arms.Length, table.Outcomes.Length + table.Covariates.Length);
        if (table.Weight is { } weight)
            Survey.Add(Survey.Summarise(weight, new ColumnValues(loader.Load(weight))));
        if (table.Cluster is { } cluster)
            Survey.AddIdentifier(cluster.Name);
    }

    public Partition[] Partitions { get; }

    public ColumnChecks Checks { get; }

    public ColumnSurvey Survey { get; }

    public List<PreparedOutcome> Outcomes { get; } = [];

    /// <summary>On the covariates that are left out, or perhaps should be.</summary>
    public List<DataNotice> Notices { get; } = [];

    /// <param name="beside">Other work for one of the threads.</param>
    /// <returns>The covariates that are kept.</returns>
    public PreparedCovariate[] Run(int largestModelSize, Action beside, CancellationToken cancellation)
    {
        var preparation = new OutcomePreparation(_cohort, Partitions, _shards, largestModelSize);
        var outcomes = _table.Outcomes.Length;
        Jobs.InOrder(outcomes + 1 + _table.Covariates.Length, _loaders.Length, (thread, job) =>
        {
            cancellation.ThrowIfCancellationRequested();
            if (job < outcomes)
                return PrepareOutcome(job, preparation, _loaders[thread]);
            if (job > outcomes)
                return PrepareCovariate(job, _table.Covariates[job - outcomes - 1], _loaders[thread]);
            beside();
            return CheckOutcomes;
        });
        return [.. _packed.Zip(_packs.Finish(), (prepared, stored) => prepared(stored.Pack, stored.Place))];
    }

    private Action PrepareOutcome(int index, OutcomePreparation preparation, ColumnLoader loader)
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
            record = Checks.ExamineFollowUp(index, name, column, followUp, spec);
            record += SurveyOutcome(column, loader.Load(column));
            record += SurveyOutcome(ending, loader.Load(ending));
        }
        else
        {
            var values = loader.Load(column);
            outcome = preparation.Prepare(name, column, values, spec);
            record = Checks.ExamineOutcome(index, name, column, values, spec);
            record += SurveyOutcome(column, values);
        }

        return record + (() => Outcomes.Add(outcome));
    }

    private Action SurveyOutcome(TableColumn column, double[] values)
    {
        var summary = Survey.Summarise(column, new ColumnValues(values));
        return () =>
        {
            if (!_surveyed.Add(column.Name))
                return;
            Survey.Add(summary);
            if (_table.IsTested(column))
                Checks.AddTestOfOutcome(column);
        };
    }

    // One bad outcome among many stops nothing else, but a study with no other is at fault.
    private void CheckOutcomes()
    {
        if (Outcomes.TrueForAll(outcome => outcome.Failure is not null))
            throw new InputException(_cohort.Names.In(string.Join('\n', Outcomes.Select(outcome => outcome.Failure))));
    }

    private Action PrepareCovariate(int number, TableColumn column, ColumnLoader loader)
    {
        var values = loader.LoadCovariate(column);
        var summary = Survey.Summarise(column, values);
        var notices = new List<DataNotice>();
        var binned = CovariatePreparation.Bin(column, values, notices);
        var keep = binned is null
            ? null
            : Checks.ExamineCovariate(number, column, values, binned) + Pack(column, values, binned);
        return () =>
        {
            Survey.Add(summary);
            if (column.Type == ColumnType.Identifier)
                Checks.AddIdentifier(column);
            Notices.AddRange(notices);
            keep?.Invoke();
        };
    }

    private Action Pack(TableColumn column, ColumnValues values, BinnedColumn binned)
    {
        var tally = new CovariateTally(values, binned, _cohort.Arm, _cohort.ArmRows, _cohort.Weight);
        var described = Described(column.Name, binned.Bins, tally.Describe(column.Type, column.Levels));
        return () =>
        {
            _packs.Add(binned);
            _packed.Add(described);
        };
    }

    // A method of its own, so that what is kept until the end does not hold on to the codes.
    private Func<StoredColumn, int, PreparedCovariate> Described(string name, ColumnBins bins, CovariateByArm byArm)
    {
        var terms = bins.Terms;
        var unusual = CovariatePreparation.UnusualRows(bins, _cohort.Rows);
        return (pack, place) => new PreparedCovariate(name, pack, place, terms, unusual, byArm);
    }
}
