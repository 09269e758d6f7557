using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Tests.Storage;

public sealed class ArtifactTests : IDisposable
{
    private static readonly ContentKey Key = ContentKey.Of("key");

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void An_envelope_opens_only_whole_unaltered_and_under_its_own_key()
    {
        var stored = ArtifactEnvelope.Seal(Key, [1, 2, 3]);
        Assert.True(ArtifactEnvelope.TryOpen(Key, stored, out var content));
        Assert.Equal([1, 2, 3], content.ToArray());

        Assert.False(ArtifactEnvelope.TryOpen(ContentKey.Of("other"), stored, out _));
        Assert.False(ArtifactEnvelope.TryOpen(Key, [.. stored, 0], out _));
        for (var length = 0; length < stored.Length; length++)
            Assert.False(ArtifactEnvelope.TryOpen(Key, stored[..length], out _));
        for (var bit = 0; bit < 8 * stored.Length; bit++)
        {
            byte[] altered = [.. stored];
            altered[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.False(ArtifactEnvelope.TryOpen(Key, altered, out _));
        }
    }

    [Fact]
    public void Keys_are_the_start_of_SHA_256_and_lists_do_not_run_together()
    {
        Assert.Equal("ba7816bf8f01cfea414140de5dae2223", ContentKey.OfBytes("abc"u8).ToString());
        object?[][] lists =
        [
            ["ab", "c"],
            ["a", "bc"],
            ["abc"],
            ["abc", ""],
            ["abc", null],
            ["2:ab1:c"],
            [0.1],
            [0.1 + 1e-16],
        ];
        Assert.Distinct(lists.Select(list => ContentKey.Of(list)));
    }

    [Fact]
    public void An_artifact_is_written_once_and_a_damaged_one_is_removed()
    {
        var artifacts = new ArtifactStore(new FolderStore(_folder.Root));
        artifacts.Write(Key, [1]);
        artifacts.Write(Key, [2]);
        Assert.Equal([1], artifacts.Read(Key).ToArray());

        File.AppendAllText(_folder[ArtifactStore.NameOf(Key)], "x");
        Assert.Equal(Key, Assert.Throws<DamagedArtifactException>(() => artifacts.Read(Key)).Key);
        Assert.False(artifacts.Exists(Key));
    }

    [Fact]
    public async Task Writers_who_race_for_a_damaged_bundle_lose_no_member()
    {
        new FolderStore(_folder.Root).Write(ArtifactStore.NameOf(Key), [1, 2, 3]);
        await Task.WhenAll(
            Enumerable
                .Range(0, 4)
                .Select(writer =>
                    Task.Factory.StartNew(
                        () =>
                        {
                            var own = new ArtifactStore(new FolderStore(_folder.Root));
                            for (var member = writer; member < 60; member += 4)
                                own.AddToBundle(
                                    Key,
                                    new Dictionary<ContentKey, ArraySegment<byte>>
                                    {
                                        [ContentKey.Of(member)] = Content(member),
                                    }
                                );
                        },
                        TaskCreationOptions.LongRunning
                    )
                )
        );

        var bundle = new Bundle(new ArtifactStore(new FolderStore(_folder.Root)).Read(Key));
        Assert.All(Enumerable.Range(0, 60), member =>
            Assert.Equal(
                Content(member),
                bundle.TryGet(ContentKey.Of(member), out var content) ? content.ToArray() : null
            )
        );
        Assert.False(bundle.TryGet(Key, out _));

        static byte[] Content(int member) => [.. Enumerable.Repeat((byte)member, member)];
    }
}
