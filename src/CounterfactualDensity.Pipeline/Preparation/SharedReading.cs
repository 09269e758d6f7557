using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Shares;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// Spreads prepare's work over workers: a task for each share of the rows splits them into cells, a task for each group
/// of columns bins and stores it, and prepare joins their findings. These tasks only save time. One that meets anything
/// amiss stores an empty artifact, and prepare then reads the file whole, so that it alone refuses data.
/// </summary>
internal sealed class SharedReading
{
    private const int SlicesOfRows = 16;

    private readonly Study _study;
    private readonly ReadingKeys _keys;
    private readonly int _largestModelSize;
    private readonly int _shardRows;

    public SharedReading(Study study, ContentKey prepare, int shares, int largestModelSize, int shardRows)
    {
        _study = study;
        _largestModelSize = largestModelSize;
        _shardRows = shardRows;
        int[] groups =
        [
            StudyColumns.CohortGroup,
            .. Enumerable.Range(StudyColumns.FirstGroup, StudyColumns.Groups(study)),
        ];
        _keys = new ReadingKeys(prepare, shares, groups, RowCopies.Matter(study) ? SlicesOfRows : 0);
        PlannedTask[] splitting = [.. Enumerable.Range(0, shares).Select(SplitTask)];
        var split = Array.ConvertAll(splitting, task => task.Key);
        var binning = groups.Select((group, place) => GroupTask(group, place, split));
        var binned = Array.ConvertAll(groups[1..], _keys.Findings);
        var sampling = Enumerable.Range(0, _keys.Slices).Select(slice => CopiesTask(slice, binned));
        Tasks = [.. splitting.Concat(binning).Concat(sampling).Select(task => task with { IsOptional = true })];
        Clearing = new PlannedTask(_keys.Cleared, TaskKind.Prepare, "prepare clearing", [prepare], Clear)
        {
            IsOptional = true,
        };
    }

    /// <summary>Those before prepare.</summary>
    public PlannedTask[] Tasks { get; }

    /// <summary>Deletes what they stored for one another, which takes as much room as the file.</summary>
    public PlannedTask Clearing { get; }

    /// <summary>Null if the file must be read whole.</summary>
    public PreparedData? Join(ITaskContext context) =>
        UnlessAmiss(() =>
        {
            var findings = ReadAll(context, Array.ConvertAll(_keys.Groups, _keys.Findings), GroupFindings.Read);
            var cohort = findings[0].Cohort!;
            PreparedColumns[] groups = [.. findings.Select(own => own.Columns).OfType<PreparedColumns>()];
            if (groups.SelectMany(group => group.Outcomes).All(outcome => outcome.Failure is not null))
                return null;

            // Typed again, all together, since the limits and what is detected depend on every column.
            using var table = Open(context, group: null, findings);
            foreach (var own in findings)
                table.Adopt(own.MissingCounts);
            var copies = ReadAll(context, [.. Enumerable.Range(0, _keys.Slices).Select(_keys.Copies)], CopySample.Read);
            return PreparedParts.Join(table, cohort, groups, CopySample.Notice(copies));
        });

    private static T? UnlessAmiss<T>(Func<T?> work)
        where T : class
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is InputException or DamagedArtifactException or OutOfMemoryException)
        {
            return null;
        }
    }

    private static T[] ReadAll<T>(ITaskContext context, ContentKey[] keys, Func<BinaryReader, T> read)
    {
        var items = new T[keys.Length];
        context.Overlap(keys.Length, index =>
            items[index] = context.Read(keys[index]) is { Count: > 0 } content
                ? Binary.Decode(content, read)
                : throw new InputException("An earlier task left the file to be read whole.")
        );
        return items;
    }

    private PlannedTask SplitTask(int share) =>
        new(_keys.Share(share), TaskKind.Prepare, $"prepare rows {share + 1}", [], context =>
            UnlessAmiss(() => Split(context, share)) ?? []
        );

    private PlannedTask GroupTask(int group, int place, ContentKey[] needs) =>
        new(
            _keys.Findings(group),
            TaskKind.Prepare,
            place == 0 ? "prepare cohort" : $"prepare columns {place}",
            needs,
            context => UnlessAmiss(() => Binary.Encode(Prepare(context, group).Write)) ?? []
        );

    private PlannedTask CopiesTask(int slice, ContentKey[] needs) =>
        new(_keys.Copies(slice), TaskKind.Prepare, $"prepare copies {slice + 1}", needs, context => UnlessAmiss(() =>
            {
                var groups = context.ReadAhead(_keys.Groups[1..].Select(group => _keys.RowHashes(group, slice)));
                return Binary.Encode(RowCopies.Sample(groups.Select(Binary.Reader)).Write);
            }) ?? []);

    private byte[]? Split(ITaskContext context, int index)
    {
        if (context.LocalShare(index) is not var (path, share) || share.Count != _keys.Shares)
            return null;
        // An earlier run may have cleared, and this one stores cells again.
        context.Delete(_keys.Cleared);
        var request = new StudyColumns(_study).Request(context.Threads);
        var pieces = new StoredPieces(context, _keys);
        return Binary.Encode(
            SharedTable.Split(path, share, _study.Data.Options, request, pieces, context.Cancellation).Write
        );
    }

    private GroupFindings Prepare(ITaskContext context, int group)
    {
        using var table = Open(context, group, []);
        // Its refusals are never shown, so it need hide no small count.
        var cohort = new Cohort(table, _study, minimumCell: 0);
        var shards = new ShardWriter(context, cohort.Rows, cohort.Cluster, _shardRows);
        var pass = new ColumnPass(_study, table, cohort, shards, context.Threads);
        if (group == StudyColumns.CohortGroup)
        {
            var storeCohort = pass.CohortStep();
            var prepared = storeCohort();
            return new GroupFindings(table.Evidence(), table.MissingCounts(), prepared, Columns: null);
        }

        var copies = RowCopies.Matter(_study) ? new RowCopies(cohort.Rows) : null;
        var columns = pass.Run(group, _largestModelSize, copies, () => { }, context.Cancellation);
        if (copies is not null)
            StoreCopies(context, group, copies);
        return new GroupFindings(table.Evidence(), table.MissingCounts(), Cohort: null, columns);
    }

    private StudyTable Open(ITaskContext context, int? group, GroupFindings[] findings)
    {
        var shares = ReadAll(context, [.. Enumerable.Range(0, _keys.Shares).Select(_keys.Share)], ShareSummary.Read);
        return new StudyTable(new StudyColumns(_study, group), columns =>
        {
            var request = columns.Request(context.Threads) with
            {
                Evidence = Array.ConvertAll(findings, own => own.Evidence),
            };
            return SharedTable.Join(shares, request, new StoredPieces(context, _keys), context.Cancellation);
        });
    }

    private void StoreCopies(ITaskContext context, int group, RowCopies copies) =>
        context.Overlap(_keys.Slices, slice =>
            context.Write(
                _keys.RowHashes(group, slice),
                Binary.Encode(writer => copies.Write(writer, slice, _keys.Slices))
            )
        );

    private byte[] Clear(ITaskContext context)
    {
        var keys = _keys.All().ToList();
        context.Overlap(keys.Count, index => context.Delete(keys[index]));
        return [];
    }

    private sealed class StoredPieces(ITaskContext context, ReadingKeys keys) : IPieceStore
    {
        public void Write(int share, int group, ReadOnlyMemory<byte> piece) =>
            context.Write(keys.Piece(share, group), piece);

        public ArraySegment<byte> Read(int share, int group) => context.Read(keys.Piece(share, group));

        public void Overlap(int count, Action<int> request) => context.Overlap(count, request);
    }
}
