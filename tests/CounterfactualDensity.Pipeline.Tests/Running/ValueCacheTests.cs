using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Tests.Running;

public sealed class ValueCacheTests
{
    private readonly ValueCache _cache = new(capacity: 25_000);
    private readonly List<string> _loaded = [];

    [Fact]
    public void The_least_recently_used_goes_first_and_forgetting_frees_room()
    {
        Array.ForEach(["a", "b", "a", "c", "a", "b"], Get);
        _cache.Forget<string>(ContentKey.Of("b"));
        Array.ForEach(["b", "a"], Get);
        Assert.Equal(["a", "b", "c", "b", "b"], _loaded);
    }

    [Fact]
    public void A_load_that_throws_is_tried_again_and_then_shared()
    {
        Assert.Throws<IOException>(() => _cache.Get<string>(ContentKey.Of("a"), () => throw new IOException()));
        Parallel.For(0, 16, _ => Get("a"));
        Assert.Equal(["a"], _loaded);
    }

    private void Get(string name) => Assert.Equal(name, _cache.Get(ContentKey.Of(name), () =>
            {
                _loaded.Add(name);
                return (name, 10_000L);
            }));
}
