using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Storage;

namespace CounterfactualDensity.Distributed.Intake;

/// <summary>A folder on the coordinator's machine. Links are followed only as far as they stay inside it.</summary>
internal sealed class FolderLocation(string root) : DataLocation
{
    private readonly string _root = Path.GetFullPath(root);

    public override bool Covers(string location) =>
        !location.Contains('\0', StringComparison.Ordinal)
        && Path.IsPathFullyQualified(location)
        && IsInside(Path.GetFullPath(location), _root)
        && IsInside(Resolved(Path.GetFullPath(location)), Resolved(_root));

    public override DataLocation Within(string place) => new FolderLocation(place);

    public override void Copy(string location, string destination, long mostBytes)
    {
        var path = Path.GetFullPath(location);
        var before = Stamps(path);
        if (!before.TrueForAll(file => Covers(file.Path)))
            throw new InputException($"{location} holds a link that leads outside the coordinator's data locations.");
        CheckSize(before.Sum(file => file.Length), mostBytes);
        foreach (var file in before)
        {
            using var source = DataFile.Open(file.Path);
            using var copy =
                file.Path == path
                    ? File.Create(destination)
                    : PartsArchive.CreatePart(
                        destination,
                        Path.GetRelativePath(path, file.Path).Replace(Path.DirectorySeparatorChar, '/')
                    );
            source.CopyTo(copy);
        }

        if (!Stamps(path).SequenceEqual(before))
            throw new IOException($"{location} changed while it was being copied. Try again once it is written.");
    }

    private static List<(string Path, long Length, DateTime Written)> Stamps(string path)
    {
        if (!Path.Exists(Resolved(path)))
            throw NotFound(path);
        IEnumerable<string> files = Directory.Exists(path)
            ? DataFile.Parts(path).Select(part => Path.GetFullPath(part, path))
            : [path];
        return
        [
            .. files
                .Select(file => (Path: file, Target: new FileInfo(Resolved(file))))
                .Select(file => (file.Path, file.Target.Length, file.Target.LastWriteTimeUtc)),
        ];
    }

    private static bool IsInside(string path, string folder) =>
        (path + Path.DirectorySeparatorChar).StartsWith(
            Path.EndsInDirectorySeparator(folder) ? folder : folder + Path.DirectorySeparatorChar,
            StringComparison.Ordinal
        );

    /// <summary>The path with every link replaced by its target, one segment at a time as the system does it.</summary>
    private static string Resolved(string path, int links = 0)
    {
        var resolved = Path.GetPathRoot(path)!;
        foreach (
            var segment in path[resolved.Length..]
                .Split(
                    [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar],
                    StringSplitOptions.RemoveEmptyEntries
                )
        )
        {
            var next = Path.GetFullPath(Path.Combine(resolved, segment));
            if (new FileInfo(next).LinkTarget is not { } target)
                resolved = next;
            else
                resolved =
                    ++links <= 16
                        ? Resolved(Path.Combine(resolved, target), links)
                        : throw new InputException("The data's path runs through too many links.");
        }

        return resolved;
    }
}
