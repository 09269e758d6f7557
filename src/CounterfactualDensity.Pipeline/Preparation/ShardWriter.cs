using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// Stores columns in row shards of about equal size. A cluster is never split between shards. Calls may run at once.
/// </summary>
internal sealed class ShardWriter
{
    private readonly ITaskContext _context;
    private readonly List<Range> _shards = [];

    public ShardWriter(ITaskContext context, int rows, int[]? cluster, int shardRows)
    {
        _context = context;
        var count = (rows + shardRows - 1) / shardRows;
        var start = 0;
        for (var shard = 1; start < rows; shard++)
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

    public IReadOnlyList<Range> Shards => _shards;

    /// <summary>Each shard is as WriteArray stores it.</summary>
    public StoredColumn Write<T>(T[] values)
        where T : unmanaged
    {
        var buffers = new ConcurrentStack<byte[]>();
        var longest = sizeof(int) + _shards.Max(rows => values.AsSpan(rows).Length) * Unsafe.SizeOf<T>();
        return StoreEach(shard =>
        {
            var buffer = buffers.TryPop(out var free) ? free : new byte[longest];
            var slice = values.AsSpan(_shards[shard]);
            var bytes = MemoryMarshal.AsBytes(slice);
            BitConverter.TryWriteBytes(buffer, slice.Length);
            bytes.CopyTo(buffer.AsSpan(sizeof(int)));
            var key = Store(buffer.AsMemory(0, sizeof(int) + bytes.Length));
            buffers.Push(buffer);
            return key;
        });
    }

    /// <summary>Stores each shard under the hash of its content.</summary>
    public StoredColumn Store(Func<int, ReadOnlyMemory<byte>> contentOf) => StoreEach(shard => Store(contentOf(shard)));

    private StoredColumn StoreEach(Func<int, ContentKey> store)
    {
        var keys = new ContentKey[_shards.Count];
        _context.Overlap(keys.Length, shard => keys[shard] = store(shard));
        return new StoredColumn(keys);
    }

    private ContentKey Store(ReadOnlyMemory<byte> content)
    {
        _context.Cancellation.ThrowIfCancellationRequested();
        var key = ContentKey.OfBytes(content.Span);
        _context.Write(key, content);
        return key;
    }
}
