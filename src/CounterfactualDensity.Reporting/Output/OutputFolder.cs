namespace CounterfactualDensity.Reporting.Output;

internal static class OutputFolder
{
    /// <summary>
    /// Writes every file under a temporary name, then renames them. A reader never sees half a file, and a full disk
    /// leaves the earlier results as they were. Whatever else the folder holds stays.
    /// </summary>
    public static void Write(string folder, IReadOnlyList<OutputFile> files)
    {
        // The names may have come from a server.
        if (files.Any(file => !OutputFiles.Names.Contains(file.Name)))
            throw new IOException("Only cfdensity's own output files are written to an output folder.");

        Directory.CreateDirectory(folder);
        var attempt = Path.GetRandomFileName();
        string Temporary(OutputFile file) => Path.Combine(folder, $".{file.Name}.{attempt}.tmp");
        try
        {
            foreach (var file in files)
            {
                using var stream = File.Create(Temporary(file));
                file.WriteTo(stream);
            }

            foreach (var file in files)
                Replace(Temporary(file), Path.Combine(folder, file.Name));
        }
        finally
        {
            foreach (var file in files)
                File.Delete(Temporary(file));
        }
    }

    private static void Replace(string temporary, string path)
    {
        try
        {
            File.Move(temporary, path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"Could not replace {path}, so the folder may hold files of two runs. "
                    + $"Close any program that has it open, and run again. {error.Message}",
                error
            );
        }
    }
}
