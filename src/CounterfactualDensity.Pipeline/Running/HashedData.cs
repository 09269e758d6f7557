using CounterfactualDensity.Data;

namespace CounterfactualDensity.Pipeline.Running;

/// <summary>
/// A data file or folder with its hash. What is read from it is stored under that hash, so it must not have changed
/// since.
/// </summary>
internal sealed class HashedData
{
    /// <summary>
    /// File systems keep times as coarsely as this, so a file that was written just now may change again unseen.
    /// </summary>
    private static readonly TimeSpan TimeResolution = TimeSpan.FromSeconds(2);

    private readonly string _path;
    private readonly Func<string, string> _hashOf;
    private readonly List<Stamp> _stamps;
    private readonly bool _mayChangeUnseen;

    /// <param name="isPrivate">Whether it is a copy that nothing else can write to.</param>
    /// <param name="hashOf"><see cref="DataFile.Hash"/> by default.</param>
    public HashedData(string path, bool isPrivate = false, Func<string, string>? hashOf = null)
    {
        var now = DateTime.UtcNow;
        _path = path;
        _hashOf = hashOf ?? DataFile.Hash;
        _stamps = Stamps(path);
        _mayChangeUnseen = !isPrivate && _stamps.Exists(stamp => (now - stamp.Written).Duration() < TimeResolution);
        Hash = _hashOf(path);
    }

    public string Hash { get; }

    /// <summary>Where to read the data, once a quick look shows no change. Confirm it after reading.</summary>
    /// <exception cref="IOException">The data is no longer what was hashed.</exception>
    public string PathToRead() => Stamps(_path).SequenceEqual(_stamps) ? _path : throw Changed();

    /// <exception cref="IOException">The data is no longer what was hashed.</exception>
    public void Confirm()
    {
        var path = PathToRead();
        if (_mayChangeUnseen && _hashOf(path) != Hash)
            throw Changed();
    }

    private IOException Changed() => new($"{_path} changed while it was being read. Run again once it is written.");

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
