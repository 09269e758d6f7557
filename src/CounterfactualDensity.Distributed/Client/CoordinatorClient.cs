using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Text.Json;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Api;
using CounterfactualDensity.Distributed.Runs;
using Microsoft.AspNetCore.Http;

namespace CounterfactualDensity.Distributed.Client;

/// <summary>
/// Calls a coordinator. A refusal of the request is an <see cref="InputException"/>; a coordinator that is away or
/// unwell is an <see cref="HttpRequestException"/>.
/// </summary>
internal sealed partial class CoordinatorClient : IDisposable
{
    private static readonly TimeSpan LongestLookUp = TimeSpan.FromMinutes(1);

    private readonly HttpClient _http;

    public CoordinatorClient(string server, string? key)
    {
        if (
            !Uri.TryCreate(server.TrimEnd('/') + ApiDescription.Prefix + "/", UriKind.Absolute, out var address)
            || address.Scheme is not ("http" or "https")
            || address.UserInfo.Length > 0
        )
        {
            throw new InputException(
                $"The server must be a URL like http://127.0.0.1:8080. The key goes in {ApiKeys.Variable}."
            );
        }

        // An upload takes as long as it takes, and a redirect would turn a POST into a GET.
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = !address.IsLoopback,
            ConnectTimeout = TimeSpan.FromSeconds(15),
        };
        _http = new HttpClient(handler) { BaseAddress = address, Timeout = Timeout.InfiniteTimeSpan };
        if (ApiKeys.Tidy(key, ApiKeys.Variable) is { } tidy)
            _http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", tidy);
    }

    /// <param name="path">Below the API's prefix, with users' text escaped.</param>
    /// <param name="body">Sent as JSON, unless it is content already.</param>
    public async Task<T> SendAsync<T>(HttpMethod method, string path, object? body, CancellationToken cancellation)
    {
        using var response = await SendAsync(method, path, body, cancellation);
        try
        {
            return await response.Content.ReadFromJsonAsync<T>(ClusterJson.Options, cancellation)
                ?? throw new JsonException();
        }
        catch (JsonException)
        {
            throw new HttpRequestException(
                $"{_http.BaseAddress!.Authority} did not answer as a cfdensity coordinator does. Check --server."
            );
        }
    }

    public async Task<HttpResponseMessage> SendAsync(
        HttpMethod method,
        string path,
        object? body,
        CancellationToken cancellation
    )
    {
        using var request = new HttpRequestMessage(method, path)
        {
            Content =
                body as HttpContent
                ?? (body is null ? null : JsonContent.Create(body, body.GetType(), options: ClusterJson.Options)),
        };
        // So that a refusal comes before the data is sent.
        request.Headers.ExpectContinue = body is HttpContent;
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (body is null && method != HttpMethod.Delete && !path.Contains("/files/", StringComparison.Ordinal))
            limit.CancelAfter(LongestLookUp);
        HttpResponseMessage response;
        try
        {
            response = await _http.SendAsync(request, limit.Token);
        }
        catch (Exception error)
            when (error is HttpRequestException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            throw new HttpRequestException(
                $"The coordinator at {_http.BaseAddress!.Authority} cannot be reached: "
                    + $"{error.GetBaseException().Message}"
            );
        }

        if (response.IsSuccessStatusCode)
            return response;
        using (response)
            throw await RefusalAsync(response, cancellation);
    }

    public void Dispose() => _http.Dispose();

    /// <summary>The query of those parameters that have a value, from its question mark.</summary>
    private static string Query(params (string Name, string? Value)[] parameters) =>
        QueryString
            .Create(
                parameters
                    .Where(given => given.Value is not null)
                    .ToDictionary(given => given.Name, given => given.Value)
            )
            .ToUriComponent();

    private async Task<Exception> RefusalAsync(HttpResponseMessage response, CancellationToken cancellation)
    {
        var isOurs = response.Content.Headers.ContentType?.MediaType == "application/problem+json";
        var detail = (
            isOurs
                ? (await response.Content.ReadFromJsonAsync<Problem>(ClusterJson.Options, cancellation))?.Detail
                : null
        ) ?? $"{_http.BaseAddress!.Authority} answered {(int)response.StatusCode} {response.ReasonPhrase}.";
        return
            (isOurs && response.StatusCode < HttpStatusCode.InternalServerError)
            || response.StatusCode == HttpStatusCode.RequestEntityTooLarge
            ? new InputException(detail)
            : new HttpRequestException(detail, null, response.StatusCode);
    }

    private sealed record Problem(string? Detail);
}
