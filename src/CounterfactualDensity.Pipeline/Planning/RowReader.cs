using CounterfactualDensity.CrossFitting;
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
    private readonly (int Shard, RowSelection Taken)[] _selection;

    private RowReader(ITaskContext context, PreparedData data, List<(int Shard, int[] Rows)> selection)
    {
        _context = context;
        _data = data;
        _selection = [.. selection.Select(part => (part.Shard, new RowSelection(part.Rows)))];
    }

    public int Count => _selection.Sum(part => part.Taken.Rows.Length);

    /// <summary>The rows of one shard that are in a fold.</summary>
    public static RowReader HeldOut(ITaskContext context, PreparedData data, StoredColumn folds, int fold, int shard) =>
        new(context, data, [(shard, Gather.Where(ReadShard<byte>(context, folds.Shards[shard]), (byte)fold))]);

    /// <inheritdoc cref="FoldRows.Training"/>
    public static RowReader Training(ITaskContext context, PreparedData data, StoredColumn folds, int fold)
    {
        var shards = folds.Shards.Select(key => ReadShard<byte>(context, key));
        var chosen = FoldRows.Training(
            shards,
            fold,
            FoldRows.Budget(data.Rows, data.Terms),
            clustered: data.Cluster is not null
        );
        return new RowReader(context, data, [.. chosen.Index()]);
    }

    public RowSet RowSet() =>
        new(
            [.. _data.Covariates.Select(Covariate)],
            Column<byte>(_data.Arm),
            _data.Arms.Length,
            _data.Weight is null ? null : Column<double>(_data.Weight),
            _data.Cluster is null ? null : Column<int>(_data.Cluster)
        );

    public T[] Column<T>(StoredColumn column)
        where T : unmanaged => Pick(shard => ReadShard<T>(_context, column.Shards[shard]));

    // The cache key names the type, since columns of different types may hold the same bytes.
    private static T[] ReadShard<T>(ITaskContext context, ContentKey key)
        where T : unmanaged => context.Cached(ContentKey.Of(key, typeof(T).Name), () =>
        {
            var content = context.Read(key);
            return (Binary.Decode(content, reader => reader.ReadArray<T>()), (long)content.Count);
        });

    private BinnedColumn Covariate(PreparedCovariate covariate) =>
        BinnedColumn.Join([
            .. _selection.Select(part =>
                ReadPack(covariate.Codes.Shards[part.Shard])[covariate.Place].Take(part.Taken)
            ),
        ]);

    private BinnedColumn[] ReadPack(ContentKey key) => _context.Cached(key, () =>
        {
            var content = _context.Read(key);
            return (Binary.Decode(content, CovariatePacks.Read), (long)content.Count);
        });

    private T[] Pick<T>(Func<int, T[]> valuesOfShard)
    {
        var picked = new T[Count];
        var start = 0;
        foreach (var (shard, taken) in _selection)
        {
            Gather.Into(picked.AsSpan(start), valuesOfShard(shard), taken.Rows);
            start += taken.Rows.Length;
        }

        return picked;
    }
}
