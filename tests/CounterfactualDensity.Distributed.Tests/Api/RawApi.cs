using System.Net.Http.Json;
using CounterfactualDensity.Distributed.Runs;

namespace CounterfactualDensity.Distributed.Tests.Api;

internal sealed record Answer(int Status, string Body, string? Type);

/// <summary>Calls a coordinator as a script would, and keeps refusals as they came.</summary>
internal static class RawApi
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    public static async Task<Answer> CallAsync(
        this TestCluster cluster,
        string? key,
        string method,
        string path,
        object? body = null
    )
    {
        using var request = new HttpRequestMessage(HttpMethod.Parse(method), cluster.Url + path);
        request.Content = body is null or HttpContent
            ? (HttpContent?)body
            : JsonContent.Create(body, options: ClusterJson.Options);
        if (key is not null)
            request.Headers.Authorization = new("Bearer", key);
        using var response = await Http.SendAsync(request);
        var type = response.Content.Headers.ContentType?.MediaType;
        return new Answer((int)response.StatusCode, await response.Content.ReadAsStringAsync(), type);
    }
}
