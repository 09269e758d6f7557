using CounterfactualDensity.Data;

namespace CounterfactualDensity.Pipeline.Running;

/// <summary>A data file or folder with its hash. What is read from it is stored under that hash, so it must not have changed since.</summary>
internal sealed class HashedData
{
    /// <summary>File systems keep times as coarsely as this, so a file that was written just now may change again unseen.</summary>
    private static readonly TimeSpan TimeResolution = TimeSpan.FromSeconds(2);

    private readonly string _path;
    private readonly List<Stamp> _stamps;
    private readonly bool _wasJustWritten;

    public HashedData(string path)
    {
        var now = DateTime.UtcNow;
        _path = path;
        _stamps = Stamps(path);
        _wasJustWritten = _stamps.Exists(stamp => (now - stamp.Written).Duration() < TimeResolution);
        Hash = DataFile.Hash(path);
    }

    public string Hash { get; }

    /// <exception cref="IOException">The data is no longer what was hashed.</exception>
    public string UnchangedPath() =>
        Stamps(_path).SequenceEqual(_stamps) && (!_wasJustWritten || DataFile.Hash(_path) == Hash)
            ? _path
            : throw new IOException($"{_path} changed while it was being read. Run again once it is written.");

    private static List<Stamp> Stamps(string path) =>
        Directory.Exists(path)
            ? [.. DataFile.Parts(path).Select(part => StampOf(Path.Combine(path, part)))]
            : [StampOf(path)];

    // By handle, so that a link gives the stamp of its target.
    private static Stamp StampOf(string path)
    {
        using var file = DataFile.Open(path);
        return new Stamp(path, file.Length, File.GetLastWriteTimeUtc(file.SafeFileHandle));
    }

    private sealed record Stamp(string Path, long Length, DateTime Written);
}
