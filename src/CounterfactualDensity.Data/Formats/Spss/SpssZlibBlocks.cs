using System.IO.Compression;
using CounterfactualDensity.Data.Formats.Statistical;

namespace CounterfactualDensity.Data.Formats.Spss;

/// <summary>The bytecode of a .zsav file, which is cut into zlib blocks that a trailer lists.</summary>
internal sealed class SpssZlibBlocks : IDisposable
{
    /// <summary>The size of the header, of the trailer's own fields, and of each entry after them.</summary>
    private const int EntryBytes = 24;

    private readonly BinaryFile _file;
    private readonly CellSink _sink;
    private readonly long _trailerEnd;
    private readonly byte[] _buffer = new byte[1 << 14];
    private long _nextEntry;
    private long _nextBlock;
    private ZLibStream? _block;
    private long _expanded;
    private long _expandedAtBlockEnd;
    private int _start;
    private int _end;

    public SpssZlibBlocks(BinaryFile file, CellSink sink)
    {
        _file = file;
        _sink = sink;
        file.Skip(sizeof(long));
        var trailer = file.Unsigned(8);
        var trailerBytes = file.Unsigned(8);
        _nextBlock = file.Position;
        file.Position = trailer;
        file.Require(trailerBytes);
        _nextEntry = trailer + EntryBytes;
        _trailerEnd = trailer + trailerBytes;
    }

    /// <summary>A <see cref="ByteSource"/>.</summary>
    public int Read(Span<byte> bytes)
    {
        var filled = 0;
        while (filled < bytes.Length && (_start < _end || Refill()))
        {
            var length = Math.Min(bytes.Length - filled, _end - _start);
            _buffer.AsSpan(_start, length).CopyTo(bytes[filled..]);
            _start += length;
            filled += length;
        }

        return filled;
    }

    /// <summary>Reads on to the end, where the last checksum is.</summary>
    public void Finish()
    {
        while (Refill())
            _start = _end;
    }

    public void Dispose() => _block?.Dispose();

    private bool Refill()
    {
        while (_block is not null || OpenBlock())
        {
            _sink.Cancellation.ThrowIfCancellationRequested();
            _start = 0;
            _end = Inflate();
            _expanded += _end;
            DataLimits.CheckExpansion(_sink.FileBytes, _expanded, _sink.File);
            if (_end > 0)
                return true;
            if (_expanded != _expandedAtBlockEnd)
                throw Broken();
            _block!.Dispose();
            _block = null;
        }

        return false;
    }

    private int Inflate()
    {
        try
        {
            return _block!.Read(_buffer);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw Broken(error);
        }
    }

    private bool OpenBlock()
    {
        if (_nextEntry >= _trailerEnd)
            return false;
        _file.Position = _nextEntry + sizeof(long);
        var start = _file.Unsigned(8);
        _expandedAtBlockEnd += _file.Unsigned(4);
        var length = _file.Unsigned(4);
        if (start != _nextBlock || length == 0)
            throw Broken();
        _nextEntry += EntryBytes;
        _nextBlock += length;
        _file.Position = start;
        _block = new ZLibStream(_file.Stream, CompressionMode.Decompress, leaveOpen: true);
        return true;
    }

    private static InvalidDataException Broken(Exception? cause = null) =>
        new("A compressed block cannot be expanded.", cause);
}
