using System.IO.Hashing;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Formats;
using CounterfactualDensity.Data.Text;

namespace CounterfactualDensity.Data.Shares;

/// <summary>Bytes of a file, with a checksum, since whoever reads only them cannot check the file's hash.</summary>
internal readonly record struct ByteRange(long Start, int Length, ulong Checksum)
{
    public long End => Start + Length;

    public bool Matches(ReadOnlySpan<byte> bytes) => bytes.Length == Length && XxHash3.HashToUInt64(bytes) == Checksum;
}

/// <summary>How several processes can share the reading of a data set. It holds none of the data.</summary>
/// <param name="Ranges">
/// For plain text, its head and then each share's range, which ends after a line feed or with the file. Otherwise
/// empty: every process takes all of the data, and reads some of its parts or row groups.
/// </param>
internal sealed record ShareIndex(int Shares, ByteRange[] Ranges)
{
    public const int UsualShareBytes = 32 << 20;
    public const int MostShares = 256;

    // Twice the window in which a text's layout is detected.
    private const int HeadBytes = 2 << 20;
    private const int FewestShares = 4;
    private const int MostSharesOfCopies = 8;

    /// <summary>Null for data that is small, or neither text nor Parquet.</summary>
    public static ShareIndex? Of(string path, int shareBytes = UsualShareBytes)
    {
        try
        {
            var isFolder = Directory.Exists(path);
            var files = isFolder ? DataFile.Parts(path).Select(part => Path.Join(path, part)).ToList() : [path];
            if (files.Sum(file => new FileInfo(file).Length) < (long)FewestShares * shareBytes)
                return null;
            return FileFormat.Of(path, "data", declared: null) switch
            {
                "text" or "parquet" when files.Count > 1 => new ShareIndex(
                    Math.Min(files.Count, MostSharesOfCopies),
                    []
                ),
                "parquet" => new ShareIndex(MostSharesOfCopies, []),
                "text" => (isFolder ? null : OfRanges(path, shareBytes)) ?? new ShareIndex(1, []),
                _ => null,
            };
        }
        catch (InputException)
        {
            // The reader will say what is wrong.
            return null;
        }
    }

    public static ShareIndex Read(BinaryReader reader) =>
        new(
            reader.ReadInt32(),
            BinaryLists.ReadList(reader, () =>
                new ByteRange(reader.ReadInt64(), reader.ReadInt32(), reader.ReadUInt64())
            )
        );

    public DataShare Share(int index) => new(index, Shares, Ranges is [var head, ..] ? head.Length : 0);

    public void Write(BinaryWriter writer)
    {
        writer.Write(Shares);
        BinaryLists.WriteList(writer, Ranges, range =>
        {
            writer.Write(range.Start);
            writer.Write(range.Length);
            writer.Write(range.Checksum);
        });
    }

    /// <summary>
    /// A line feed may lie within quotes. The share before it then ends in a quote that does not close, and fails.
    /// </summary>
    private static ShareIndex? OfRanges(string path, int shareBytes)
    {
        using (var input = new TextInput(path, "data", encoding: null, new ExpansionLimit("data")))
        {
            if (!input.MayBeCut)
                return null;
        }

        using var file = DataFile.Open(path);
        var least = Math.Max(shareBytes, file.Length / MostShares + 1);
        if (file.Length <= HeadBytes || least > Array.MaxLength / 2)
            return null;
        List<ByteRange> ranges = [RangeOf(file, 0, HeadBytes)];
        while (ranges[^1].End < file.Length)
        {
            if (EndOfLine(file, ranges[^1].End + least) is not { } end)
                return null;
            ranges.Add(RangeOf(file, ranges[^1].End, end));
        }

        return new ShareIndex(ranges.Count - 1, [.. ranges]);
    }

    /// <summary>Null if the line is longer than a row may be.</summary>
    private static long? EndOfLine(FileStream file, long from)
    {
        for (file.Position = Math.Min(from, file.Length); file.Position < from + DataLimits.RowBytes; )
        {
            if (file.ReadByte() is '\n' or -1)
                return file.Position;
        }

        return null;
    }

    private static ByteRange RangeOf(FileStream file, long start, long end)
    {
        var checksum = new XxHash3();
        var buffer = new byte[1 << 16];
        for (file.Position = start; file.Position < end; )
        {
            var block = buffer.AsSpan(0, (int)Math.Min(buffer.Length, end - file.Position));
            file.ReadExactly(block);
            checksum.Append(block);
        }

        return new ByteRange(start, (int)(end - start), checksum.GetCurrentHashAsUInt64());
    }
}
