using System.IO.Compression;
using System.Text;
using CounterfactualDensity.Data.Formats.Statistical;

namespace CounterfactualDensity.Data.Formats;

/// <summary>Tells a file's format from its first bytes, since its name may be wrong or, in a store, a hash.</summary>
internal static class FileFormat
{
    /// <summary>An archive around a file of any other format.</summary>
    public const string Zip = "zip";

    private const int StartBytes = 256;

    public static string Of(string path, string name, string? declared)
    {
        var found = Directory.Exists(path) ? OfFolder(path, name, declared) : OfContent(path, name, declared);
        if (declared is null || declared == found || found == Zip)
            return found;
        throw new InputException(
            $"{name} is read as {found}, not {declared}, going by its content. Correct or remove format under data."
        );
    }

    /// <summary>A file that is neither a part nor known to be stray could hold rows, so it is an error.</summary>
    private static string OfFolder(string path, string name, string? declared)
    {
        var firstOf = new Dictionary<string, string>();
        foreach (var part in DataFile.Parts(path))
        {
            var format = OfContent(Path.Join(path, part), $"{name}/{part}", declared);
            if (format is not ("text" or "parquet"))
                throw new InputException(
                    $"{name}/{part} is {format}, but a folder's parts must be text or Parquet. "
                        + "Name one file as the data, or move this one out of the folder."
                );
            firstOf.TryAdd(format, part);
        }

        if (firstOf.Count == 1)
            return firstOf.Keys.Single();
        throw new InputException(
            $"{name}/{firstOf["text"]} is text or is empty, but {firstOf["parquet"]} beside it is Parquet. "
                + "Move the one that is not a part of the table out of the folder, or write it again."
        );
    }

    private static string OfContent(string path, string name, string? declared)
    {
        using var file = DataFile.Open(path);

        var start = StartOf(file);
        if (start is [0x1F, 0x8B, ..])
            return OfGzip(file, name, declared);
        if (start is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..])
            return ZippedTable.IsWorkbook(file, name) ? "xlsx" : Zip;
        return OfStart(start, name, declared);
    }

    private static string OfGzip(FileStream file, string name, string? declared)
    {
        file.Position = 0;
        using var content = new GZipStream(file, CompressionMode.Decompress, leaveOpen: true);
        try
        {
            var format = OfStart(StartOf(content), name, declared);
            return format == "text"
                ? format
                : throw new InputException($"{name} is {format} inside gzip, which may hold only text. Unpack it.");
        }
        catch (InvalidDataException)
        {
            // The text reader reports the damage, with its line.
            return "text";
        }
    }

    private static ReadOnlySpan<byte> StartOf(Stream content)
    {
        var start = new byte[StartBytes];
        return start.AsSpan(0, content.ReadAtLeast(start, start.Length, throwOnEndOfStream: false));
    }

    private static string OfStart(ReadOnlySpan<byte> start, string name, string? declared)
    {
        if (StatisticalFormat.Of(start, name) is { } statistical)
            return statistical;

        // A text file may well start with a column called PAR1.
        if (start.StartsWith("PAR1"u8) && start.IndexOfAny((byte)0, (byte)0x15) >= 0)
            return "parquet";
        if (start is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
            return "xlsx";
        if (declared == "text" || Foreign(start, name) is not { } kind)
            return "text";
        throw new InputException(
            $"{name} is {kind}, which cfdensity does not read. Save the table as CSV (plain or gzip), xlsx or Parquet."
        );
    }

    private static string? Foreign(ReadOnlySpan<byte> start, string name) =>
        start switch
        {
            [0xFD, (byte)'7', (byte)'z', ..]
            or [0x28, 0xB5, 0x2F, 0xFD, ..]
            or [(byte)'7', (byte)'z', 0xBC, ..]
            or [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', (byte)'A', ..] => ForeignFormats.IsNamedAsRData(name)
                ? "an R data file"
                : "an xz, zstd, 7z or bzip2 archive",

            _ when start.StartsWith("ARROW1\0"u8) => "an Arrow file",
            _ when start.StartsWith("SQLite format 3"u8) => "an SQLite database",
            _ when start.StartsWith("%PDF-"u8) => "a PDF document",
            _ when start.StartsWith("<?xml"u8)
                    || (
                        start.Length >= 5
                        && (
                            Ascii.EqualsIgnoreCase(start[..5], "<html"u8)
                            || Ascii.EqualsIgnoreCase(start[..5], "<!doc"u8)
                        )
                    ) => "a web page or XML",
            _ when start.StartsWith("PARE"u8) && start.Contains((byte)0) => "encrypted Parquet",
            _ when ForeignFormats.IsRData(start) => "an R data file",
            _ when ForeignFormats.IsJson(start) => "JSON",
            _ => null,
        };
}
