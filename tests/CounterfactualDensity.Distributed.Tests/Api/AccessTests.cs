using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Api;
using CounterfactualDensity.Distributed.Client;
using CounterfactualDensity.Distributed.Tests.Scripted;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace CounterfactualDensity.Distributed.Tests.Api;

public sealed class AccessTests(ScriptedCluster shared) : ScriptedTest(shared)
{
    [SkippableFact]
    public async Task Every_documented_route_but_health_needs_a_key_and_the_read_only_key_can_only_get()
    {
        var cluster = await Shared.ClusterAsync();
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        async Task<HttpStatusCode> CallAsync(string method, string path, string? key)
        {
            using var request = new HttpRequestMessage(HttpMethod.Parse(method), cluster.Url + path);
            if (key is not null)
                request.Headers.Authorization = new("Bearer", key);
            return (await http.SendAsync(request)).StatusCode;
        }

        var document = await cluster.Client.SendAsync<JsonElement>(HttpMethod.Get, "openapi.json", null, default);
        var routes = document
            .GetProperty("paths")
            .EnumerateObject()
            .SelectMany(path =>
                path.Value.EnumerateObject()
                    .Select(operation => (Method: operation.Name, Path: Regex.Replace(path.Name, "{.*?}", "none")))
            )
            .ToList();

        Assert.Superset(
            new HashSet<(string, string)>
            {
                ("post", "/api/v1/uploads"),
                ("post", "/api/v1/runs"),
                ("post", "/api/v1/runs/none/cancel"),
                ("get", "/health/ready"),
            },
            routes.ToHashSet()
        );
        foreach (var (method, path) in routes.Append(("get", "/api/v1/openapi.json")))
        {
            var isHealth = path.StartsWith("/health/", StringComparison.Ordinal);
            Assert.Equal(
                isHealth ? HttpStatusCode.OK : HttpStatusCode.Unauthorized,
                await CallAsync(method, path, null)
            );
            Assert.Equal(
                isHealth ? HttpStatusCode.OK : HttpStatusCode.Unauthorized,
                await CallAsync(method, path, TestCluster.Key + "x")
            );
            HttpStatusCode[] allowed =
                method == "get" ? [HttpStatusCode.OK, HttpStatusCode.NotFound] : [HttpStatusCode.Forbidden];
            Assert.Contains(await CallAsync(method, path, TestCluster.ReadOnlyKey), allowed);
        }

        using var reader = new CoordinatorClient(cluster.Url, TestCluster.ReadOnlyKey);
        Assert.False((await reader.SendAsync<Permissions>(HttpMethod.Get, "access", null, default)).CanWrite);
    }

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
