using System.IO.Compression;
using System.Text;
using CounterfactualDensity.Data.Cells;

namespace CounterfactualDensity.Data.Text;

/// <summary>
/// A text file's bytes, decompressed, without a byte-order mark, and in UTF-8 if the encoding is known.
/// </summary>
internal sealed class TextInput : IDisposable
{
    private const int SliceBytes = 1 << 20;

    private readonly FileStream _file;
    private readonly bool _isCompressed;
    private readonly ExpansionLimit _expansion;
    private readonly Encoding? _transcoded;
    private Stream _stream;
    private long _packedBytes;

    public TextInput(string path, string name, string? encoding, ExpansionLimit expansion)
    {
        _expansion = expansion;
        Name = name;
        _file = DataFile.Open(path);
        _stream = _file;
        try
        {
            Span<byte> start = stackalloc byte[512];
            _isCompressed = start[..Fill(start[..2])] is [0x1F, 0x8B];
            _stream = Restart();
            var marked = TextEncodings.Marked(start[..Fill(start)], out var markLength);
            _stream = Restart();
            Fill(start[..markLength]);

            // A byte-order mark is better evidence than a setting that was made for last month's export.
            EncodingName = markLength > 0 ? marked : encoding ?? marked;
            if (EncodingName is null or TextEncodings.Utf8Name)
                return;
            _transcoded = TextEncodings.Named(EncodingName)
                ?? throw new InputException(
                    $"There is no encoding {Names.Quote(EncodingName)}. Use a name such as utf-8 or windows-1252."
                );
            _stream = Encoding.CreateTranscodingStream(_stream, _transcoded, Encoding.UTF8);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Name { get; }

    /// <summary>About how many bytes are left. 0 if they are compressed, and so unknown.</summary>
    public long KnownBytesLeft => _isCompressed ? 0 : _file.Length - _file.Position;

    /// <summary>Null if nothing names it: the bytes are then UTF-8 or Windows-1252.</summary>
    public string? EncodingName { get; }

    /// <summary>What went wrong after the last byte delivered, for the reader to report with its line.</summary>
    public string? Fault { get; private set; }

    /// <summary>Whether each byte 10 of the file is a line feed, after which the text can be read afresh.</summary>
    public bool MayBeCut =>
        !_isCompressed && (_transcoded is null || (_transcoded.IsSingleByte && _transcoded.GetBytes("\n") is [10]));

    /// <summary>How many of the file's bytes have been taken.</summary>
    public long Position => _file.Position;

    /// <summary>Goes on from another place in a file that <see cref="MayBeCut"/>.</summary>
    public void Seek(long position)
    {
        _file.Position = position;
        Fault = null;
        if (_transcoded is not null)
            _stream = Encoding.CreateTranscodingStream(_file, _transcoded, Encoding.UTF8);
    }

    /// <summary>Fills the buffer, unless the file ends or a fault comes first.</summary>
    public int Fill(Span<byte> buffer)
    {
        var filled = 0;
        try
        {
            while (Fault is null && filled < buffer.Length && _stream.Read(buffer[filled..]) is > 0 and var count)
                filled += count;
        }
        catch (InvalidDataException)
        {
            Fault = "the gzip data is cut short or damaged at or after this line. Copy or export the file again.";
        }
        catch (DecoderFallbackException)
        {
            Fault =
                $"the text at or after this line is cut short, or is not {EncodingName}. "
                + "Export the file again, or set encoding under data.";
        }

        if (_isCompressed)
        {
            _expansion.Add(_file.Position - _packedBytes, filled);
            _packedBytes = _file.Position;
        }

        return filled;
    }

    /// <summary>As <see cref="Fill(Span{byte})"/>. Threads share the copying of a plain file's bytes.</summary>
    public int Fill(Memory<byte> buffer, int threads)
    {
        var slices = buffer.Length / SliceBytes;
        if (_stream != _file || threads == 1 || slices < 2)
            return Fill(buffer.Span);
        var start = _file.Position;
        var handle = _file.SafeFileHandle;
        var counts = new int[slices];
        Jobs.Each(slices, threads, (_, slice) =>
        {
            var offset = slice * SliceBytes;
            counts[slice] = RandomAccess.Read(handle, buffer.Span.Slice(offset, SliceBytes), start + offset);
        });

        // From the first slice that came short, it is read again in the usual way.
        var filled = counts.TakeWhile(count => count == SliceBytes).Sum();
        _file.Position = start + filled;
        return filled + Fill(buffer.Span[filled..]);
    }

    public void Dispose()
    {
        _stream.Dispose();
        _file.Dispose();
    }

    private Stream Restart()
    {
        if (_stream != _file)
            _stream.Dispose();
        _file.Position = 0;
        Fault = null;

        // GZipStream notices a missing end only under System.IO.Compression.UseStrictValidation, which
        // Directory.Build.props sets.
        return _isCompressed ? new GZipStream(_file, CompressionMode.Decompress, leaveOpen: true) : _file;
    }
}
