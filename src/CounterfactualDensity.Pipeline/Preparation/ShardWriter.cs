using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using System.Text;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>Stores columns in row shards of about equal size. A cluster is never split between shards.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A MemoryStream holds nothing to release.")]
internal sealed class ShardWriter
{
    private readonly ITaskContext _context;
    private readonly List<Range> _shards = [];
    private readonly MemoryStream _buffer = new();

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

    public StoredColumn Write<T>(T[] values)
        where T : unmanaged => WriteShards((writer, rows) => WriteSlice<T>(writer, values.AsSpan(rows)));

    /// <summary>Every shard carries the bins of the whole column, so a code means the same in all of them.</summary>
    public StoredColumn Write(BinnedColumn column) => WriteShards((writer, rows) => column.Slice(rows).Write(writer));

    // As WriteArray stores it, without a copy.
    private static void WriteSlice<T>(BinaryWriter writer, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    private StoredColumn WriteShards(Action<BinaryWriter, Range> write)
    {
        var keys = new List<ContentKey>();
        foreach (var rows in _shards)
        {
            _context.Cancellation.ThrowIfCancellationRequested();
            _buffer.SetLength(0);
            using (var writer = new BinaryWriter(_buffer, Encoding.UTF8, leaveOpen: true))
                write(writer, rows);
            var content = _buffer.GetBuffer().AsMemory(0, (int)_buffer.Length);
            var key = ContentKey.OfBytes(content.Span);
            _context.Write(key, content);
            keys.Add(key);
        }

        return new StoredColumn([.. keys]);
    }
}
