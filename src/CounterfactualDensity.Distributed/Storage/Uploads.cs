using System.Text;
using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Shares;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Storage;

/// <summary>Users' data in the store, named by its hash, so that the data of a run can never change under it.</summary>
internal sealed class Uploads(IStore store, int shareBytes = ShareIndex.UsualShareBytes)
{
    private const string Scheme = "upload:";
    private const string ArchiveEnding = ".tar";

    private readonly UploadShares _shares = new(store, shareBytes);

    public static string LocationOf(string hash) => Scheme + hash;

    /// <summary>The hash in a location like upload:HASH; null for any other location.</summary>
    public static string? HashIn(string location) =>
        location.StartsWith(Scheme, StringComparison.Ordinal) && IsHash(location[Scheme.Length..])
            ? location[Scheme.Length..]
            : null;

    public static bool IsHash(string text) => text.Length == 64 && text.All(char.IsAsciiHexDigitLower);

    public IEnumerable<StoredItem> List() =>
        store.List(Pruning.UploadsFolder).Where(item => IsHash(Pruning.HashOfUpload(item)));

    public static bool TryDelete(string hash, Removal removal) =>
        removal.TryDelete(NameOf(hash)) && removal.TryDelete(NameOf(hash) + ArchiveEnding);

    public bool Has(string hash) => store.Exists(NameOf(hash)) || store.Exists(NameOf(hash) + ArchiveEnding);

    /// <summary>Stores a private copy of a file or a folder of parts, and returns its hash.</summary>
    /// <param name="before">Is given the hash before any of the data is stored.</param>
    public string Add(Scratch copy, Action<string>? before = null)
    {
        var isFolder = Directory.Exists(copy.Data);
        if (!isFolder && IsListOfParts(copy.Data))
            throw new InputException("The file starts with a hash, as a list of parts does. Send the data itself.");
        var hash = DataFile.Hash(copy.Data);
        before?.Invoke(hash);
        _shares.Add(hash, copy.Data);
        if (Has(hash))
            return hash;
        using var content = isFolder ? PartsArchive.Pack(copy.Data) : File.OpenRead(copy.Data);
        store.TryCreate(NameOf(hash) + (isFolder ? ArchiveEnding : ""), content);
        return hash;
    }

    /// <summary>
    /// Copies the data out and verifies it. Damaged data is deleted, so that the next submission replaces it.
    /// </summary>
    public void Fetch(string hash, Scratch into)
    {
        try
        {
            if (TryCopy(hash, into.Data) && DataFile.Hash(into.Data) == hash)
                return;
        }
        catch (InputException)
        {
            // It was accepted once, so it has been damaged since.
        }

        store.Delete(NameOf(hash));
        store.Delete(NameOf(hash) + ArchiveEnding);
        throw new RunFailedException(
            "The uploaded data is missing from the store, or damaged. Submit the study again."
        );
    }

    /// <summary>Into how many shares the data's reading can be split; 0 if it cannot.</summary>
    public int SharesOf(string hash) => _shares.Find(hash)?.Shares ?? 0;

    /// <summary>Copies out at least one share's rows. Null if they cannot be had, or are damaged.</summary>
    public DataShare? FetchShare(string hash, int share, Scratch into)
    {
        if (_shares.Find(hash) is not { } index || share >= index.Shares)
            return null;
        if (index.Ranges is [])
        {
            Fetch(hash, into);
            return index.Share(share);
        }

        using var copy = File.Create(into.Data);
        foreach (var range in new[] { index.Ranges[0], index.Ranges[1 + share] })
        {
            if (store.ReadRange(NameOf(hash), range.Start, range.Length) is not { } bytes || !range.Matches(bytes))
                return null;
            copy.Write(bytes);
        }

        return index.Share(share);
    }

    /// <summary>
    /// A folder's hash is that of the list of its parts' hashes. Such a list, sent as a file, would pass for the folder
    /// and so give its sender the data.
    /// </summary>
    private static bool IsListOfParts(string path)
    {
        using var file = File.OpenRead(path);
        var start = new byte[65];
        file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return start[^1] == ' ' && IsHash(Encoding.ASCII.GetString(start[..^1]));
    }

    private static string NameOf(string hash) => $"{Pruning.UploadsFolder}/{hash}";

    private bool TryCopy(string hash, string path)
    {
        using var file = store.OpenRead(NameOf(hash));
        if (file is not null)
        {
            using var copy = File.Create(path);
            file.CopyTo(copy);
            return true;
        }

        using var archive = store.OpenRead(NameOf(hash) + ArchiveEnding);
        if (archive is not null)
            PartsArchive.Unpack(archive, path);
        return archive is not null;
    }
}
