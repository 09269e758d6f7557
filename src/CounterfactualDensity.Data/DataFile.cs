using System.Security.Cryptography;
using System.Text;

namespace CounterfactualDensity.Data;

/// <summary>A data set on disk: a file, or a folder of parts.</summary>
internal static class DataFile
{
    /// <summary>SHA-256 in hexadecimal: of a file's bytes, or of each part's relative path and hash.</summary>
    public static string Hash(string path)
    {
        if (!Directory.Exists(path))
        {
            using var file = Open(path);
            return Convert.ToHexStringLower(SHA256.HashData(file));
        }

        var listing = Parts(path).Select(part => $"{Hash(Path.Combine(path, part))} {part}\n");
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(listing))));
    }

    /// <summary>
    /// The relative paths of a folder's parts in reading order, without the markers that Spark leaves beside
    /// them and other <see cref="StrayFiles"/>.
    /// </summary>
    public static IReadOnlyList<string> Parts(string folder)
    {
        var parts = new List<string>();
        string? hiddenText = null;
        var search = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MaxRecursionDepth = 16,
            IgnoreInaccessible = false,
            AttributesToSkip = 0,
        };
        try
        {
            foreach (var file in Directory.EnumerateFiles(folder, "*", search))
            {
                var part = Path.GetRelativePath(folder, file).Replace(Path.DirectorySeparatorChar, '/');
                var steps = part.Split('/');
                CheckPlain(folder, steps);
                if (steps[..^1].Any(StrayFiles.IsHidden))
                    continue;
                if (steps[^1][0] == '_' && StrayFiles.IsHidden(steps[^1]) && StrayFiles.IsNamedAsText(part))
                    hiddenText = part;
                if (StrayFiles.IsHidden(steps[^1]) || StrayFiles.IsStray(steps[^1]))
                    continue;
                parts.Add(part);
                if (parts.Count > DataLimits.Parts)
                    throw new InputException(
                        $"The folder {folder} has more than {DataLimits.Text(DataLimits.Parts)} files, "
                            + "which is the limit. Write fewer parts."
                    );
            }
        }
        catch (UnauthorizedAccessException error)
        {
            throw new InputException($"The folder {folder} cannot be read in full. Check its permissions.", error);
        }

        if (hiddenText is not null && parts.Exists(StrayFiles.IsNamedAsText))
            throw new InputException(
                $"The folder {folder} holds {Names.Quote(hiddenText)}, which may be a part, though a name that starts "
                    + "with _ marks a file that is not. Rename it, or move it out of the folder."
            );
        if (parts.Count == 0)
            throw new InputException(
                $"The folder {folder} holds no parts. Name a data file, or the folder that holds the parts."
            );
        parts.Sort(ComparePaths);
        return parts;
    }

    /// <summary>Opens a file that a user named, even while a spreadsheet has it open.</summary>
    public static FileStream Open(string path)
    {
        FileStream file;
        try
        {
            // Windows opens an unpacked table, which goes when it is closed, only for a reader that allows deletion.
            file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"There is no file {path}. {NearestFile(path)}", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"{Names.Quote(path)} cannot be opened. Check that it names a file that you may read.",
                error
            );
        }

        if (file.CanSeek)
            return file;
        file.Dispose();
        throw new InputException($"{path} is a pipe, which can be read only once. Save it to a file first.");
    }

    /// <summary>
    /// In these folders the parts are not the table: some hold rows that were since replaced, or are still to come.
    /// </summary>
    private static void CheckPlain(string folder, string[] steps)
    {
        if (steps.Contains("_delta_log") || steps.Contains(".hoodie"))
        {
            throw new InputException(
                $"The folder {folder} is a Delta or Hudi table, "
                    + "whose parts include deleted and outdated rows. Export its current version as plain Parquet."
            );
        }

        if (steps.Contains("_temporary"))
            throw new InputException(
                $"The folder {folder} has files under _temporary, so the job that writes it has not finished. "
                    + "Wait for it, or write it again."
            );
    }

    private static string NearestFile(string path)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(path));
        var files = Directory.Exists(folder)
            ? new DirectoryInfo(folder).EnumerateFiles("*", new EnumerationOptions()).Take(10_000)
            : [];
        var nearest = Names.Nearest(
            [.. files.Select(file => file.Name).Order(StringComparer.Ordinal)],
            Path.GetFileName(path)
        );
        return nearest is null ? "Check the path." : $"Did you mean {Names.Quote(nearest)}?";
    }

    /// <summary>Shorter paths first, so that part-2 precedes part-10.</summary>
    private static int ComparePaths(string first, string second) =>
        first.Length == second.Length ? string.CompareOrdinal(first, second) : first.Length - second.Length;
}
