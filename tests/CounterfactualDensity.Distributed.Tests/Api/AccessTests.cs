using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Api;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace CounterfactualDensity.Distributed.Tests.Api;

/// <summary>Which keys a coordinator starts with, and whom it answers when it has none.</summary>
public sealed class AccessTests
{
    [Theory]
    [InlineData("http://127.0.0.1:8080", true)]
    [InlineData("http://localhost:8080", true)]
    [InlineData("http://[::1]:8080", true)]
    [InlineData("http://0.0.0.0:8080", false)]
    [InlineData("http://[::]:8080", false)]
    [InlineData("http://*:8080", false)]
    [InlineData("http://localhost.example:8080", false)]
    public void Listening_beyond_loopback_needs_a_key(string url, bool isLoopback)
    {
        new ApiKeys(TestCluster.Key).CheckMayListenOn([url]);
        var refusal = Record.Exception(() => new ApiKeys(null).CheckMayListenOn(["http://127.0.0.1:1", url]));
        Assert.Equal(isLoopback ? null : typeof(InputException), refusal?.GetType());
    }

    [Theory]
    [InlineData("short", null)]
    [InlineData("a key with spaces in it", null)]
    [InlineData(null, TestCluster.ReadOnlyKey)]
    [InlineData(TestCluster.Key, TestCluster.Key)]
    public void Keys_that_would_not_protect_are_refused_without_being_shown(string? key, string? readOnlyKey) =>
        Assert.DoesNotContain(
            key ?? readOnlyKey!,
            Assert.Throws<InputException>(() => new ApiKeys(key, readOnlyKey)).Message
        );

    [Theory]
    [InlineData("127.0.0.1:8080", null, 200)]
    [InlineData("localhost:8080", "http://localhost:8080", 200)]
    [InlineData("localhost:8080", "https://site.example", 403)]
    [InlineData("site.example:8080", "http://site.example:8080", 403)]
    public async Task Without_a_key_other_sites_pages_are_refused(string host, string? origin, int status)
    {
        var context = new DefaultHttpContext
        {
            RequestServices = new ServiceCollection().AddLogging().BuildServiceProvider(),
        };
        context.Request.Method = "POST";
        context.Request.Host = new HostString(host);
        context.Request.Headers.Origin = origin;
        await new ApiKeys(null).GuardAsync(context, _ => Task.CompletedTask);
        Assert.Equal(status, context.Response.StatusCode);
    }
}
