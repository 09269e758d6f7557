using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>Reads one selection of rows from any of the stored columns.</summary>
internal sealed class RowReader
{
    private readonly ITaskContext _context;
    private readonly PreparedData _data;
    private readonly List<(int Shard, int[] Rows)> _selection;

    private RowReader(ITaskContext context, PreparedData data, List<(int Shard, int[] Rows)> selection)
    {
        _context = context;
        _data = data;
        _selection = selection;
    }

    public int Count => _selection.Sum(part => part.Rows.Length);

    /// <summary>The rows of one shard that are in a fold.</summary>
    public static RowReader HeldOut(ITaskContext context, PreparedData data, StoredColumn folds, int fold, int shard) =>
        new(context, data, [(shard, Gather.Where(ReadShard<byte>(context, folds.Shards[shard]), (byte)fold))]);

    /// <summary>
    /// The rows outside a fold, up to the training budget. Rows are stored shuffled, so the first ones are a random
    /// sample. With clusters they would be only a few of the clusters, so the sample is then spread over all shards.
    /// </summary>
    public static RowReader Training(ITaskContext context, PreparedData data, StoredColumn folds, int fold)
    {
        var budget = TrainingRows.Budget(data.Rows);
        var selection = new List<(int Shard, int[] Rows)>();
        var outside = 0L;
        for (var shard = 0; shard < data.Shards && (outside < budget || data.Cluster is not null); shard++)
        {
            var codes = ReadShard<byte>(context, folds.Shards[shard]);
            var rows = Enumerable
                .Range(0, codes.Length)
                .Where(row => codes[row] != fold && codes[row] != PreparedData.Nowhere);
            selection.Add((shard, [.. data.Cluster is null ? rows.Take(budget - (int)outside) : rows]));
            outside += selection[^1].Rows.Length;
        }

        return new RowReader(context, data, outside > budget ? Thinned(selection, outside, budget) : selection);
    }

    public RowSet RowSet() =>
        new(
            [.. _data.Covariates.Select(covariate => Covariate(covariate.Codes))],
            Column<byte>(_data.Arm),
            _data.Arms.Length,
            _data.Weight is null ? null : Column<double>(_data.Weight),
            _data.Cluster is null ? null : Column<int>(_data.Cluster)
        );

    public T[] Column<T>(StoredColumn column)
        where T : unmanaged => Pick(shard => ReadShard<T>(_context, column.Shards[shard]));

    private static List<(int Shard, int[] Rows)> Thinned(
        List<(int Shard, int[] Rows)> selection,
        long total,
        int budget
    )
    {
        var seen = 0L;
        return
        [
            .. selection.Select(part =>
                (part.Shard, part.Rows.Where(_ => seen * budget / total != ++seen * budget / total).ToArray())
            ),
        ];
    }

    // The cache key names the type, since columns of different types may hold the same bytes.
    private static T[] ReadShard<T>(ITaskContext context, ContentKey key)
        where T : unmanaged => context.Cached(ContentKey.Of(key, typeof(T).Name), () =>
        {
            var content = context.Read(key);
            return (Binary.Decode(content, reader => reader.ReadArray<T>()), (long)content.Count);
        });

    private BinnedColumn Covariate(StoredColumn column)
    {
        BinnedColumn Shard(int shard) =>
            _context.ReadCached(column.Shards[shard], reader => new BinnedColumn(
                reader.ReadArray<byte>(),
                ColumnBins.Read(reader)
            ));

        return new BinnedColumn(Pick(shard => Shard(shard).Codes), Shard(_selection[0].Shard).Bins);
    }

    private T[] Pick<T>(Func<int, T[]> valuesOfShard)
    {
        var picked = new T[Count];
        var start = 0;
        foreach (var (shard, rows) in _selection)
        {
            Gather.Into(picked.AsSpan(start), valuesOfShard(shard), rows);
            start += rows.Length;
        }

        return picked;
    }
}
