namespace CounterfactualDensity.Distributed.Storage;

/// <summary>A temporary folder for rows in passing, which only this user can read.</summary>
internal sealed class Scratch : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("cfdensity-");

    /// <summary>Where the data goes, as a file or as a folder of parts.</summary>
    public string Data => Path.Combine(_folder.FullName, "data");

    /// <summary>A private file that is gone once it is closed.</summary>
    public static FileStream NewFile() =>
        new(
            Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.None,
            bufferSize: 1 << 16,
            FileOptions.DeleteOnClose
        );

    public void Dispose()
    {
        if (Directory.Exists(_folder.FullName))
            _folder.Delete(recursive: true);
    }
}
