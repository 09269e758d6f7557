using System.Text;

namespace CounterfactualDensity.Data.Formats.Statistical;

/// <summary>
/// A binary file, or a record of one, read from a position. Every length is checked against what remains before
/// anything is allocated, and a read past the end throws <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class BinaryFile(Stream stream) : IDisposable
{
    public BinaryFile(string path)
        : this(DataFile.Open(path)) => Path = path;

    /// <summary>Null for a record in memory.</summary>
    public string? Path { get; }

    public ByteOrder Order { get; set; }

    public long Length { get; } = stream.Length;

    public long Remaining => Length - stream.Position;

    public Stream Stream => stream;

    public long Position
    {
        get => stream.Position;
        set => stream.Position = value >= 0 && value <= Length ? value : throw EndsEarly();
    }

    public static InvalidDataException EndsEarly() => new("It ends before all that it describes.");

    public void Require(long count, long bytesEach = 1)
    {
        if (count < 0 || (bytesEach > 0 && count > Remaining / bytesEach))
            throw EndsEarly();
    }

    public void Skip(long bytes)
    {
        Require(bytes);
        stream.Position += bytes;
    }

    public void Fill(Span<byte> bytes)
    {
        if (stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
            throw EndsEarly();
    }

    public byte[] Bytes(long count)
    {
        Require(count);
        if (count > DataLimits.ResidentBytes)
            throw new InvalidDataException("A record is longer than any description of columns can be.");
        var bytes = new byte[count];
        Fill(bytes);
        return bytes;
    }

    public long Unsigned(int size)
    {
        Span<byte> bytes = stackalloc byte[size];
        Fill(bytes);
        return Order.Unsigned(bytes, 0, size);
    }

    public int Int32() => (int)Unsigned(4);

    /// <summary>Passes the mark if it comes next, and otherwise stays.</summary>
    public bool Accept(ReadOnlySpan<byte> mark)
    {
        Span<byte> next = stackalloc byte[mark.Length];
        var length = stream.ReadAtLeast(next, next.Length, throwOnEndOfStream: false);
        if (next[..length].SequenceEqual(mark))
            return true;
        stream.Position -= length;
        return false;
    }

    public void Expect(ReadOnlySpan<byte> mark)
    {
        Require(mark.Length);
        if (!Accept(mark))
            throw new InvalidDataException($"It lacks {Encoding.ASCII.GetString(mark)} where that belongs.");
    }

    public void Dispose() => stream.Dispose();
}
