using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using CounterfactualDensity.Data;
using CounterfactualDensity.Reporting.Json;

namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>
/// Posts to the one address that the operator configured. The address may hold a token, so it is never shown.
/// </summary>
internal sealed class Webhook(Uri address, string? secret) : IDisposable
{
    public const string UrlVariable = "CFDENSITY_WEBHOOK_URL";
    public const string SecretVariable = "CFDENSITY_WEBHOOK_SECRET";
    public const string SignatureHeader = "X-Cfdensity-Signature";

    // A redirect would let the receiver choose another address.
    private readonly HttpClient _client = new(
        new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            ActivityHeadersPropagator = null,
            PooledConnectionLifetime = TimeSpan.FromMinutes(1),
        }
    )
    {
        Timeout = TimeSpan.FromSeconds(10),
    };

    /// <summary>Null when no address is configured.</summary>
    public static Webhook? From(string? url, string? secret)
    {
        if (string.IsNullOrWhiteSpace(url))
            return null;
        return
            Uri.TryCreate(url.Trim(), UriKind.Absolute, out var address)
            && address.Scheme is "http" or "https"
            && address.UserInfo == ""
            ? new Webhook(address, string.IsNullOrWhiteSpace(secret) ? null : secret.Trim())
            : throw new InputException(
                $"{UrlVariable} must be an http or https address without a user name or password. "
                    + $"To authenticate, set {SecretVariable}."
            );
    }

    /// <summary>Returns null if the receiver accepted it, and otherwise what went wrong.</summary>
    public async Task<string?> PostAsync(WebhookMessage message, CancellationToken cancellation)
    {
        var body = JsonSerializer.SerializeToUtf8Bytes(message, ResultsJson.Serialiser.Options);
        using var request = new HttpRequestMessage(HttpMethod.Post, address) { Content = new ByteArrayContent(body) };
        request.Content.Headers.ContentType = new MediaTypeHeaderValue("application/json");
        if (secret is not null)
            request.Headers.Add(
                SignatureHeader,
                "sha256=" + Convert.ToHexStringLower(HMACSHA256.HashData(Encoding.UTF8.GetBytes(secret), body))
            );
        try
        {
            using var response = await _client.SendAsync(
                request,
                HttpCompletionOption.ResponseHeadersRead,
                cancellation
            );
            return response.IsSuccessStatusCode ? null : $"status {response.StatusCode:D}";
        }
        catch (HttpRequestException error)
        {
            return error.HttpRequestError.ToString();
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return "no answer in time";
        }
    }

    public void Dispose() => _client.Dispose();
}
