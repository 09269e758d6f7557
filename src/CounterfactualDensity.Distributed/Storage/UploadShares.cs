using CounterfactualDensity.Data.Shares;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Storage;

/// <summary>
/// Each large upload's <see cref="ShareIndex"/>. It is kept as an artifact, which may be lost: a run then reads its
/// data in one task.
/// </summary>
internal sealed class UploadShares(IStore store, int shareBytes = ShareIndex.UsualShareBytes)
{
    private readonly ArtifactStore _artifacts = new(store);

    public void Add(string hash, string path)
    {
        if (ShareIndex.Of(path, shareBytes) is { } index)
            _artifacts.Write(KeyOf(hash), Binary.Encode(index.Write));
    }

    public ShareIndex? Find(string hash)
    {
        try
        {
            return Binary.Decode(_artifacts.Read(KeyOf(hash)), ShareIndex.Read);
        }
        catch (DamagedArtifactException)
        {
            return null;
        }
    }

    private static ContentKey KeyOf(string hash) => ContentKey.Of("share index", hash);
}
