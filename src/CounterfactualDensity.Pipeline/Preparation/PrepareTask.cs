using System.Buffers;
using System.Text.Json;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.StudyFiles;
using CounterfactualDensity.Pipeline.Tasks;
using CounterfactualDensity.Selection;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// Reads the data file once, and stores typed and binned columns in row shards.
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
        if (request.Shares > 0)
        {
            // Its covariates are packed otherwise.
            key = ContentKey.Of(key, request.Shares);
            Shared = new SharedReading(_study, key, request.Shares, _largestModelSize, shardRows);
        }

        Planned = new PlannedTask(key, TaskKind.Prepare, "prepare", [], Compute);
    }

    public PlannedTask Planned { get; }

    /// <summary>Null where it works alone.</summary>
    public SharedReading? Shared { get; }

    private static ContentKey HashOf(Study study)
    {
        var json = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(json))
            StudyFile.Write(study, writer);
        return ContentKey.OfBytes(json.WrittenSpan);
    }

    private byte[] Compute(ITaskContext context)
    {
        // A repair must store the columns again, which joining does not.
        var data = (context.Repairs ? null : Shared?.Join(context)) ?? ReadWhole(context);
        return Binary.Encode(writer => PreparedDataFormat.Write(writer, data));
    }

    private PreparedData ReadWhole(ITaskContext context)
    {
        using var table = new StudyTable(_study, context.LocalData(), context.Cancellation, _mostRows, context.Threads);
        // So far the cells are on disk. From here on, memory follows the rows.
        if (table.Rows > _mostRows)
            throw new InsufficientMemoryException();
        var cohort = new Cohort(table, _study, _minimumCell);
        var shards = new ShardWriter(context, cohort.Rows, cohort.Cluster, _shardRows);
        var pass = new ColumnPass(_study, table, cohort, shards, context.Threads)
        {
            KeepsGroupsApart = Shared is not null,
        };
        var storeCohort = pass.CohortStep();
        var copies = RowCopies.Matter(_study) ? new RowCopies(cohort.Rows) : null;
        PreparedCohort? prepared = null;
        var columns = pass.Run(
            group: null,
            _largestModelSize,
            copies,
            () => prepared = storeCohort(),
            context.Cancellation
        );
        return PreparedParts.Join(table, prepared!, [columns], copies?.Notice());
    }
}
