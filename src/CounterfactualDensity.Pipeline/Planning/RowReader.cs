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
            Covariates(),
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

    private BinnedColumn[] Covariates()
    {
        var packs = _data.Covariates.Select(covariate => covariate.Codes).DistinctBy(pack => pack.Key).ToList();
        // [pack][part of the selection]
        var taken = packs.ToDictionary(pack => pack.Key, _ => new BinnedColumn[_selection.Length][]);
        _context.Overlap(packs.Count * _selection.Length, request =>
        {
            var (pack, part) = Math.DivRem(request, _selection.Length);
            var (shard, rows) = _selection[part];
            taken[packs[pack].Key][part] = Array.ConvertAll(ReadPack(packs[pack].Shards[shard]), column =>
                column.Take(rows)
            );
        });
        return Array.ConvertAll(_data.Covariates, covariate =>
            BinnedColumn.Join([.. taken[covariate.Codes.Key].Select(columns => columns[covariate.Place])])
        );
    }

    private BinnedColumn[] ReadPack(ContentKey key) => _context.Cached(key, () =>
        {
            var content = _context.Read(key);
            return (Binary.Decode(content, CovariatePacks.Read), (long)content.Count);
        });

    private T[] Pick<T>(Func<int, T[]> valuesOfShard)
    {
        var picked = new T[Count];
        var starts = new int[_selection.Length];
        for (var part = 1; part < starts.Length; part++)
            starts[part] = starts[part - 1] + _selection[part - 1].Taken.Rows.Length;
        _context.Overlap(_selection.Length, part =>
        {
            var (shard, taken) = _selection[part];
            Gather.Into(picked.AsSpan(starts[part]), valuesOfShard(shard), taken.Rows);
        });
        return picked;
    }
}
