using System.Buffers;
using System.Text.Json;
using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.StudyFiles;
using CounterfactualDensity.Pipeline.Tasks;
using CounterfactualDensity.Selection;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// Reads the data file once, and stores typed and binned columns in row shards, one column in memory at a time.
/// </summary>
internal sealed class PrepareTask
{
    private const int UsualLargestModel = 15;

    private readonly Study _study;
    private readonly int _largestModelSize;
    private readonly int _shardRows;
    private readonly int _mostRows;

    // It words refusals, which are never stored, so it is not in the key.
    private readonly int _minimumCell;

    /// <param name="mostRows">For a process with little memory. It is not in the key, since it only refuses.</param>
    public PrepareTask(RunRequest request, int shardRows, int mostRows = int.MaxValue)
    {
        var study = request.Study;
        // The task sees only the settings that are in its key, so a change to any other cannot leave it stale.
        _study = new Study
        {
            Data = study.Data with { Location = "data" },
            Where = study.Where,
            Treatment = new TreatmentSpec(study.Treatment.Column),
            Outcomes = [.. study.Outcomes.Select(outcome => outcome with { Intervals = [] })],
            Covariates = study.Covariates,
            Categorical = study.Categorical,
            Subgroups = study.Subgroups,
            Weights = study.Weights,
            WeightKind = study.WeightKind,
            Cluster = study.Cluster,
            Folds = study.Folds,
            Repeats = study.Repeats,
            Seed = study.Seed,
            Selection = SelectionSettings.Default with { Nested = study.Selection.Nested },
        };
        _largestModelSize = study.Models.Select(model => model.Size).Append(UsualLargestModel).Max();
        _shardRows = shardRows;
        _mostRows = mostRows;
        _minimumCell = study.MinimumCell;
        var key = Algorithm.Key(TaskKind.Prepare, request.DataHash, HashOf(_study), _largestModelSize, shardRows);
        Planned = new PlannedTask(key, TaskKind.Prepare, "prepare", [], Compute);
    }

    public PlannedTask Planned { get; }

    private static ContentKey HashOf(Study study)
    {
        var json = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(json))
            StudyFile.Write(study, writer);
        return ContentKey.OfBytes(json.WrittenSpan);
    }

    private byte[] Compute(ITaskContext context)
    {
        using var table = new StudyTable(_study, context.LocalData(), context.Cancellation, _mostRows);
        // So far the cells are on disk. From here on, memory follows the rows.
        if (table.Rows > _mostRows)
            throw new InsufficientMemoryException();
        var cohort = new Cohort(table, _study, _minimumCell);
        var shards = new ShardWriter(context, cohort.Rows, cohort.Cluster, _shardRows);
        var partitions = table
            .Subgroups.Select((column, index) => Partition.Of(column, cohort.Load(column), _study.Subgroups[index]))
            .ToArray();
        var checks = new ColumnChecks(cohort, _study);
        var survey = StartSurvey(table, cohort);
        var outcomes = PrepareOutcomes(table, cohort, partitions, shards, checks, survey);

        List<DataNotice> notices = [.. RowNotices.Of(_study, cohort.LeftOut, partitions), .. table.CaseNotices()];
        var covariates = new List<PreparedCovariate>();
        foreach (var column in table.Covariates)
        {
            var values = cohort.Load(column);
            survey.Add(column, values);
            if (column.Type == ColumnType.Identifier)
                checks.AddIdentifier(column);
            if (CovariatePreparation.Bin(column, values, notices) is not { } binned)
                continue;
            checks.AddCovariate(column, values, binned);
            var unusual = CovariatePreparation.UnusualRows(binned.Bins, cohort.Rows);
            var byArm = new CovariateTally(values, binned, cohort.Arm, cohort.Arms.Length, cohort.Weight).Describe(
                column.Type,
                column.Levels
            );
            covariates.Add(new PreparedCovariate(column.Name, shards.Write(binned), binned.Bins.Terms, unusual, byArm));
        }

        notices.AddRange(table.ReadingNotices());
        notices.AddRange(checks.Notices);
        if (checks.CopiesNotice() is { } copies)
            notices.Add(copies);

        var (record, missing) = table.Describe();
        var data = new PreparedData(
            record,
            missing,
            table.Treatment.Name,
            cohort.Arms,
            cohort.ArmCodes,
            cohort.ArmRows,
            shards.Write(cohort.Arm),
            cohort.Weight is null ? null : shards.Write(cohort.Weight),
            cohort.Cluster is null ? null : shards.Write(cohort.Cluster),
            [.. covariates],
            [
                .. partitions.Select(partition => new PreparedPartition(
                    partition.Column,
                    partition.Labels,
                    partition.CountRows(),
                    shards.Write(partition.Codes)
                )),
            ],
            outcomes,
            [
                .. Enumerable
                    .Range(0, _study.Repeats)
                    .Select(repeat =>
                        shards.Write(FoldRows.OfRepeat(cohort.Arm, cohort.Cluster, _study.Folds, _study.Seed, repeat))
                    ),
            ],
            _study.Selection.Nested
                ? [.. FoldRows.OfHalves(cohort.Arm, cohort.Cluster, _study.Folds, _study.Seed).Select(shards.Write)]
                : [],
            cohort.LeftOut,
            [.. notices.Distinct()],
            checks.Cautions,
            survey.Columns
        );
        return Binary.Encode(writer => PreparedDataFormat.Write(writer, data));
    }

    private static ColumnSurvey StartSurvey(StudyTable table, Cohort cohort)
    {
        var survey = new ColumnSurvey(cohort.Arm, cohort.Arms.Length, table.Outcomes.Length + table.Covariates.Length);
        if (table.Weight is { } weight)
            survey.Add(weight, cohort.Load(weight));
        if (table.Cluster is { } cluster)
            survey.AddIdentifier(cluster.Name);
        return survey;
    }

    private PreparedOutcome[] PrepareOutcomes(
        StudyTable table,
        Cohort cohort,
        Partition[] partitions,
        ShardWriter shards,
        ColumnChecks checks,
        ColumnSurvey survey
    )
    {
        var preparation = new OutcomePreparation(cohort, partitions, shards, _largestModelSize);
        var outcomes = new PreparedOutcome[table.Outcomes.Length];
        var surveyed = new HashSet<string>();
        foreach (var (index, column) in table.Outcomes.Index())
        {
            var spec = _study.Outcomes[index];
            var name = spec.Name ?? column.Name;
            if (table.Events[index] is { } ending)
            {
                var followUp = FollowUpColumns.Read(cohort, column, ending, spec);
                outcomes[index] = preparation.Prepare(name, followUp, spec);
                checks.AddFollowUp(name, column, followUp, spec);
                Survey(column, cohort.Load(column));
                Survey(ending, cohort.Load(ending));
                continue;
            }

            var values = cohort.Load(column);
            outcomes[index] = preparation.Prepare(name, column, values, spec);
            checks.AddOutcome(name, column, values, spec);
            Survey(column, values);
        }

        void Survey(TableColumn column, double[] values)
        {
            if (!surveyed.Add(column.Name))
                return;
            survey.Add(column, values);
            if (table.IsTested(column))
                checks.AddTestOfOutcome(column);
        }

        // One bad outcome among many stops nothing else, but a study with no other is at fault.
        return outcomes.Any(outcome => outcome.Failure is null)
            ? outcomes
            : throw new InputException(cohort.Names.In(string.Join('\n', outcomes.Select(outcome => outcome.Failure))));
    }
}
