using System.IO.Compression;
using System.IO.Hashing;
using CounterfactualDensity.Data.Cells;

namespace CounterfactualDensity.Data.Formats;

/// <summary>The one table in a zip archive, unpacked so that any format's reader can open it and seek in it.</summary>
internal static class ZippedTable
{
    /// <summary>Whether a file that starts as a zip archive is an Excel workbook.</summary>
    public static bool IsWorkbook(Stream file, string name)
    {
        try
        {
            using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
            return WorkbookArchive.MainEntry(archive) is not null;
        }
        catch (Exception error) when (FileDamage.Explains(error, typeof(ZipArchive)))
        {
            throw new InputException(
                $"{name} cannot be read as a zip archive or an Excel workbook: it is cut short or damaged. "
                    + "Copy or save it again.",
                error
            );
        }
    }

    /// <param name="format">The format of the table inside.</param>
    public static SpillFile Unpack(string path, RawTable table, out string format, CancellationToken cancellation)
    {
        using var file = DataFile.Open(path);
        var copy = new SpillFile(FileShare.Read);
        try
        {
            using var archive = new ZipArchive(file, ZipArchiveMode.Read);
            var entry = OnlyTable(archive, table.File);

            // The size that an archive declares can be trusted, since unpacking stops at it.
            DataLimits.CheckExpansion(file.Length, entry.Length, table.File);
            table.Expansion.ArchiveBytes = file.Length;
            using var content = Open(entry, table.File);
            Copy(content, entry, copy, cancellation);
            var name = $"{Names.Quote(entry.FullName)} in {table.File}";
            format = FileFormat.Of(copy.OwnPath, name, table.Options.Format);
            return format == FileFormat.Zip
                ? throw new InputException($"{name} is itself a zip archive. Unzip the outer one.")
                : copy;
        }
        catch (Exception error)
        {
            copy.Dispose();
            if (error is InputException || !FileDamage.Explains(error, typeof(ZipArchive)))
                throw;
            throw new InputException(
                $"{table.File} is a zip archive that is cut short or damaged. Copy it again.",
                error
            );
        }
    }

    private static ZipArchiveEntry OnlyTable(ZipArchive archive, string name)
    {
        if (archive.GetEntry("mimetype") is not null || archive.GetEntry("[Content_Types].xml") is not null)
        {
            throw new InputException(
                $"{name} is an OpenDocument file, or an Office document that is not a workbook, "
                    + "which cfdensity does not read. Save the table as xlsx or CSV."
            );
        }

        var tables = archive.Entries.Where(CouldBeTable).ToList();
        if (tables is [var only])
            return only;
        if (tables.Count == 0)
            throw new InputException($"{name} is a zip archive with no table in it. Check the export.");
        throw new InputException(
            $"{name} is a zip archive of several files that could be tables: "
                + $"{string.Join(", ", tables.Take(10).Select(entry => Names.Quote(entry.FullName)))}. "
                + "Unzip it, and name the file or the folder of parts that holds the data."
        );
    }

    private static bool CouldBeTable(ZipArchiveEntry entry)
    {
        var steps = entry.FullName.Split('/', '\\');
        return entry.Length != 0
            && !steps.Contains("__MACOSX")
            && steps[^1] is not ['.', ..]
            && !StrayFiles.IsStray(steps[^1]);
    }

    private static Stream Open(ZipArchiveEntry entry, string name)
    {
        if (entry.IsEncrypted)
            throw new InputException($"{name} is a zip archive with a password. Unzip it first.");
        try
        {
            return entry.Open();
        }
        catch (InvalidDataException error)
        {
            throw new InputException(
                $"{name} is a zip archive that is not packed by the usual method, Deflate, or is not whole. "
                    + "Unzip it first.",
                error
            );
        }
    }

    /// <summary>The library does not compare the checksum, without which a changed byte is a changed number.</summary>
    private static void Copy(Stream content, ZipArchiveEntry entry, SpillFile copy, CancellationToken cancellation)
    {
        var checksum = new Crc32();
        var buffer = new byte[1 << 16];
        long length = 0;
        while (length <= entry.Length && content.Read(buffer) is > 0 and var count)
        {
            cancellation.ThrowIfCancellationRequested();
            checksum.Append(buffer.AsSpan(0, count));
            copy.Append(buffer.AsSpan(0, count));
            length += count;
        }

        if (length != entry.Length || checksum.GetCurrentHashAsUInt32() != entry.Crc32)
            throw new InvalidDataException("An entry does not match its length or its checksum.");
    }
}
