using System.Text;

namespace CounterfactualDensity.Data.Formats;

/// <summary>Tells a file's format from its first bytes, since its name may be wrong or, in a store, a hash.</summary>
internal static class FileFormat
{
    public static string Of(string path, string name, string? declared)
    {
        var found = Directory.Exists(path) ? "parquet" : OfContent(path, name, declared);
        if (declared is null || declared == found)
            return found;
        throw new InputException(
            $"{name} is read as {found}, not {declared}, going by its content. Correct or remove format under data."
        );
    }

    private static string OfContent(string path, string name, string? declared)
    {
        using var file = DataFile.Open(path);
        if (Statistical.StatisticalFormat.Of(file, name) is { } statistical)
            return statistical;
        Span<byte> start = stackalloc byte[32];
        start = start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];

        // A text file may well start with a column called PAR1.
        if (start.StartsWith("PAR1"u8) && start.IndexOfAny((byte)0, (byte)0x15) >= 0)
            return "parquet";
        if (start is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
            return "xlsx";
        if (declared == "text" || Foreign(start) is not { } kind)
            return "text";
        throw new InputException(
            $"{name} is {kind}, which cfdensity does not read. Save the table as CSV (plain or gzip), xlsx or Parquet."
        );
    }

    private static string? Foreign(ReadOnlySpan<byte> start) =>
        start switch
        {
            [0xFD, (byte)'7', (byte)'z', ..]
            or [0x28, 0xB5, 0x2F, 0xFD, ..]
            or [(byte)'7', (byte)'z', 0xBC, ..]
            or [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', (byte)'A', ..] => "an xz, zstd, 7z or bzip2 archive",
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
            _ when start.StartsWith("{\""u8) || start.StartsWith("[{"u8) => "JSON",
            _ => null,
        };
}
