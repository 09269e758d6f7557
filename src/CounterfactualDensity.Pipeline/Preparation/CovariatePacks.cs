using System.Security.Cryptography;
using System.Text;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// Stores neighbouring covariates together, one artifact for each shard, since a task reads all of them and a request
/// to the store costs more than a rare code's few bytes. Every shard carries the bins of the whole column, so a code
/// means the same in all of them.
/// </summary>
internal sealed class CovariatePacks(ShardWriter shards)
{
    private const int BytesInShard = 512 << 10;

    // The open pack of every shard is in memory.
    private const int MostOpenBytes = 32 << 20;

    private readonly MemoryStream[] _open = [.. shards.Shards.Select(_ => new MemoryStream())];
    private readonly List<(StoredColumn Pack, int Place)> _stored = [];
    private int _waiting;

    /// <summary>One shard of a pack.</summary>
    public static BinnedColumn[] Read(BinaryReader reader)
    {
        var columns = new List<BinnedColumn>();
        while (reader.BaseStream.Position < reader.BaseStream.Length)
            columns.Add(BinnedColumn.Read(reader));
        return [.. columns];
    }

    /// <returns>The hash of the column's own bytes.</returns>
    public ContentKey Add(BinnedColumn column)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var (stream, rows) in _open.Zip(shards.Shards))
        {
            using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
            var start = (int)stream.Length;
            column.Slice(rows).Write(writer);
            hash.AppendData(stream.GetBuffer().AsSpan(start..(int)stream.Length));
        }

        _waiting++;
        if (_open.Sum(stream => stream.Length) >= Math.Min((long)BytesInShard * _open.Length, MostOpenBytes))
            Close();
        return ContentKey.OfHash(hash.GetHashAndReset());
    }

    /// <summary>Stores the last pack, and says where each column is, in the order in which they were added.</summary>
    public IReadOnlyList<(StoredColumn Pack, int Place)> Finish()
    {
        Close();
        return _stored;
    }

    /// <summary>Stores the open pack, if it holds a column.</summary>
    public void Close()
    {
        if (_waiting == 0)
            return;
        var pack = shards.Store(shard => _open[shard].GetBuffer().AsMemory(0, (int)_open[shard].Length));
        foreach (var stream in _open)
            stream.SetLength(0);
        _stored.AddRange(Enumerable.Range(0, _waiting).Select(place => (pack, place)));
        _waiting = 0;
    }
}
