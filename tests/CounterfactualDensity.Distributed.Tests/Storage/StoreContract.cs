using System.Text;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Distributed.Tests.Scripted;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Tests.Storage;

/// <summary>What every store must do.</summary>
public abstract class StoreContract
{
    /// <summary>Gives handles to one new, empty store, as separate processes would have.</summary>
    private protected abstract Task<Func<IStore>> NewStoreAsync();

    [SkippableFact]
    public async Task An_empty_store_has_nothing()
    {
        var store = (await NewStoreAsync())();
        store.Delete("a/b");
        Assert.Null(store.Read("a/b"));
        Assert.Null(store.OpenRead("a/b"));
        Assert.False(store.Exists("a/b"));
        Assert.Empty(store.List("a"));
        Assert.Null(store.TryReplace("a/b", [1], "\"0x1\""));
    }

    [SkippableFact]
    public async Task Items_are_created_once_replaced_by_version_and_deleted()
    {
        var store = (await NewStoreAsync())();
        Assert.True(store.TryCreate("a/b", [1]));
        Assert.False(store.TryCreate("a/b", [2]));
        var first = store.Read("a/b")!;
        Assert.Equal([1], first.Bytes);

        var second = store.TryReplace("a/b", [3], first.Version);
        Assert.Null(store.TryReplace("a/b", [4], first.Version));
        Assert.Equal((3, second), (store.Read("a/b")!.Bytes.Single(), store.Read("a/b")!.Version));

        store.Write("a/b", []);
        Assert.Empty(store.Read("a/b")!.Bytes);
        store.Delete("a/b");
        Assert.Null(store.TryReplace("a/b", [5], second!));
        Assert.False(store.Exists("a/b"));
    }

    [SkippableFact]
    public async Task Of_racing_writers_one_creates_and_no_swap_is_lost()
    {
        var open = await NewStoreAsync();
        var created = await Task.WhenAll(
            Enumerable
                .Range(0, 4)
                .Select(writer =>
                    Task.Factory.StartNew(
                        () =>
                        {
                            var store = open();
                            var won = Enumerable
                                .Range(0, 10)
                                .Count(item => store.TryCreate($"race/{item}", [(byte)writer]));
                            for (var swaps = 0; swaps < 5; )
                            {
                                var seen = store.Read("race/0")!;
                                if (store.TryReplace("race/0", [.. seen.Bytes, (byte)writer], seen.Version) is not null)
                                    swaps++;
                            }

                            return won;
                        },
                        TaskCreationOptions.LongRunning
                    )
                )
        );

        Assert.Equal(10, created.Sum());
        Assert.Equal(21, open().Read("race/0")!.Bytes.Length);
    }

    [SkippableFact]
    public async Task A_large_stream_comes_back_whole()
    {
        var store = (await NewStoreAsync())();
        var content = new byte[65 << 20];
        new Random(1).NextBytes(content);
        Assert.True(store.TryCreate("uploads/large", new MemoryStream(content) { Position = 5 }));

        using var stream = store.OpenRead("uploads/large")!;
        var read = new byte[stream.Length];
        stream.ReadExactly(read);
        Assert.True(read.AsSpan().SequenceEqual(content));
    }

    [SkippableFact]
    public async Task A_listing_has_everything_below_one_folder_and_nothing_else()
    {
        var store = (await NewStoreAsync())();
        foreach (var name in new[] { "a/1", "a/deep/2.json", "ab/3", "b/a/4" })
            store.Write(name, Encoding.UTF8.GetBytes(name));

        Assert.Equal(
            [("a/1", 3L), ("a/deep/2.json", 13L)],
            store.List("a").Select(item => (item.Name, item.Length)).Order()
        );
        Assert.All(store.List("a"), item =>
            Assert.InRange(item.Modified, DateTimeOffset.UtcNow.AddHours(-1), DateTimeOffset.UtcNow.AddHours(1))
        );
    }

    [SkippableFact]
    public async Task Asking_for_many_agrees_with_asking_for_each_across_pages()
    {
        var store = (await NewStoreAsync())();
        var keys = Enumerable.Range(0, 240).Select(number => ContentKey.Of(number).ToString()).ToArray();
        foreach (var key in keys.Take(120))
            store.Write($"k/{key}", [0]);

        Assert.Equal(120, store.List("k").Count());
        foreach (var asked in new Range[] { .., 119..121, 0..1, 0..0, 200.. })
            Assert.Equal(keys[asked].Select(key => Array.IndexOf(keys, key) < 120), store.Exist("k", keys[asked]));
    }

    [SkippableFact]
    public async Task No_name_leaves_the_store()
    {
        var store = (await NewStoreAsync())();
        Assert.All(new[] { "../a", "a/../../b", "/a", "a//b", "a\\b", "a?b", "a%2fb", "" }, name =>
            Assert.Throws<ArgumentException>(() => store.Write(name, [1]))
        );
    }
}

public sealed class FolderStoreTests : StoreContract, IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    private protected override Task<Func<IStore>> NewStoreAsync() =>
        Task.FromResult<Func<IStore>>(() => new FolderStore(_folder["store"]));
}

public sealed class MemoryStoreTests : StoreContract
{
    private readonly Simulation.MemoryStore _store = new(TimeProvider.System);

    private protected override Task<Func<IStore>> NewStoreAsync() => Task.FromResult<Func<IStore>>(() => _store);
}

[Collection(ScriptedCluster.Name)]
public sealed class BlobStoreTests(ScriptedCluster shared) : StoreContract
{
    private protected override async Task<Func<IStore>> NewStoreAsync()
    {
        var connection = (await shared.ServicesAsync()).NewStore();
        return () => new BlobStore(BlobAccess.Container(connection), pageSize: 50);
    }
}
