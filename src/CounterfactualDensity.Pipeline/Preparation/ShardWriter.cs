using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>Stores columns in row shards of about equal size. A cluster is never split between shards.</summary>
internal sealed class ShardWriter
{
    private readonly ITaskContext _context;
    private readonly List<Range> _shards = [];

    public ShardWriter(ITaskContext context, int rows, int[]? cluster, int shardRows)
    {
        _context = context;
        var count = (rows + shardRows - 1) / shardRows;
        for (int shard = 1, start = 0; start < rows; shard++)
        {
            var end = (int)((long)rows * shard / count);
            if (end <= start)
                continue;
            while (cluster is not null && end < rows && cluster[end] == cluster[end - 1])
                end++;
            _shards.Add(start..end);
            start = end;
        }
    }

    public StoredColumn Write<T>(T[] values)
        where T : unmanaged => WriteShards((writer, rows) => writer.WriteArray(values[rows]));

    /// <summary>Every shard carries the bins of the whole column, so a code means the same in all of them.</summary>
    public StoredColumn Write(BinnedColumn column) =>
        WriteShards(
            (writer, rows) =>
            {
                writer.WriteArray(column.Codes[rows]);
                column.Bins.Write(writer);
            }
        );

    private StoredColumn WriteShards(Action<BinaryWriter, Range> write) =>
        new([
            .. _shards.Select(rows =>
            {
                _context.Cancellation.ThrowIfCancellationRequested();
                var content = Binary.Encode(writer => write(writer, rows));
                var key = ContentKey.OfBytes(content);
                _context.Write(key, content);
                return key;
            }),
        ]);
}
