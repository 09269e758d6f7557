using System.Diagnostics;
using System.IO.Hashing;

namespace CounterfactualDensity.Pipeline.Storage;

/// <summary>
/// A store in a folder that several processes may share. An item is written aside and then renamed into place.
/// </summary>
internal sealed class FolderStore : IStore
{
    /// <summary>Where writes are staged. What a killed process leaves here is removed by pruning.</summary>
    public const string StagingFolder = "staging";

    private readonly Lock _writing = new();
    private readonly string _root;

    public FolderStore(string root)
    {
        _root = Path.GetFullPath(root);
        // Artifacts hold rows, so a new store is its owner's alone.
        if (!OperatingSystem.IsWindows())
            Directory.CreateDirectory(_root, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        Directory.CreateDirectory(PathOf(StagingFolder));
    }

    public StoredContent? Read(string name)
    {
        using var file = OpenRead(name);
        if (file is null)
            return null;
        var bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        return new StoredContent(bytes, VersionOf(bytes));
    }

    public Stream? OpenRead(string name)
    {
        try
        {
            return Exists(name)
                ? new FileStream(
                    PathOf(name),
                    FileMode.Open,
                    FileAccess.Read,
                    FileShare.ReadWrite | FileShare.Delete,
                    bufferSize: 0
                )
                : null;
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    public bool Exists(string name) => File.Exists(PathOf(name));

    public bool[] Exist(string folder, IReadOnlyList<string> leaves)
    {
        var found = new bool[leaves.Count];
        for (var i = 0; i < found.Length; i++)
            found[i] = Exists($"{folder}/{leaves[i]}");
        return found;
    }

    public void Write(string name, Stream content) => Place(name, content, () => true);

    public bool TryCreate(string name, Stream content) => !Exists(name) && Place(name, content, () => !Exists(name));

    public string? TryReplace(string name, byte[] content, string version) =>
        Place(name, new MemoryStream(content, writable: false), () => Read(name)?.Version == version)
            ? VersionOf(content)
            : null;

    public void Delete(string name)
    {
        if (!Exists(name))
            return;
        lock (_writing)
        {
            using var held = LockOutOtherProcesses();
            File.Delete(PathOf(name));
            RemoveEmptyFolders(name);
        }
    }

    public IEnumerable<StoredItem> List(string folder)
    {
        foreach (var file in FilesBelow(PathOf(folder)))
        {
            var segments = Path.GetRelativePath(_root, file.FullName).Split(Path.DirectorySeparatorChar);
            if (file.Exists && Array.TrueForAll(segments, StoreName.IsSegment))
                yield return new StoredItem(string.Join('/', segments), file.Length, file.LastWriteTimeUtc);
        }
    }

    private static IEnumerable<FileInfo> FilesBelow(string path)
    {
        try
        {
            return Directory.Exists(path)
                ? new DirectoryInfo(path).EnumerateFiles("*", SearchOption.AllDirectories)
                : [];
        }
        catch (DirectoryNotFoundException)
        {
            // Its last item was deleted just now.
            return [];
        }
    }

    private static string VersionOf(byte[] content) => Convert.ToHexStringLower(XxHash128.Hash(content));

    /// <summary>Windows refuses to replace a file while anyone reads it, and readers take no lock.</summary>
    private static void MoveOver(string staged, string path)
    {
        var started = Stopwatch.GetTimestamp();
        while (true)
        {
            try
            {
                File.Move(staged, path, overwrite: true);
                return;
            }
            catch (UnauthorizedAccessException)
                when (OperatingSystem.IsWindows() && Stopwatch.GetElapsedTime(started).TotalSeconds < 10)
            {
                Thread.Sleep(1);
            }
        }
    }

    private string PathOf(string name) => Path.Combine(_root, StoreName.Checked(name));

    /// <summary>A folder's name may be that of a deleted run or data set. Those at the top stay.</summary>
    private void RemoveEmptyFolders(string name)
    {
        var segments = name.Split('/');
        for (var depth = segments.Length - 1; depth > 1; depth--)
        {
            var folder = PathOf(string.Join('/', segments[..depth]));
            if (!Directory.Exists(folder) || Directory.EnumerateFileSystemEntries(folder).Any())
                return;
            Directory.Delete(folder);
        }
    }

    private bool Place(string name, Stream content, Func<bool> condition)
    {
        var path = PathOf(name);
        var staged = PathOf($"{StagingFolder}/{Guid.NewGuid():N}");
        try
        {
            content.Position = 0;
            using (
                var file = new FileStream(staged, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0)
            )
                content.CopyTo(file);
            // File.Move tests and renames in two steps, so even a plain create needs the lock.
            lock (_writing)
            {
                using var held = LockOutOtherProcesses();
                if (!condition())
                    return false;
                Directory.CreateDirectory(Path.GetDirectoryName(path)!);
                MoveOver(staged, path);
                return true;
            }
        }
        finally
        {
            if (File.Exists(staged))
                File.Delete(staged);
        }
    }

    /// <summary>The system frees the lock when its holder dies.</summary>
    private FileStream LockOutOtherProcesses()
    {
        var started = Stopwatch.GetTimestamp();
        while (true)
        {
            try
            {
                return new FileStream(
                    Path.Combine(_root, "lock"),
                    FileMode.OpenOrCreate,
                    FileAccess.Write,
                    FileShare.None,
                    bufferSize: 0
                );
            }
            catch (IOException error)
                when (error is not DirectoryNotFoundException && Stopwatch.GetElapsedTime(started).TotalSeconds < 30)
            {
                Thread.Sleep(1);
            }
        }
    }
}
