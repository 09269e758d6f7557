using System.Net;
using System.Security.Cryptography;
using System.Text;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Hosting;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;

namespace CounterfactualDensity.Distributed.Api;

internal enum Access
{
    None,
    Read,
    Write,
}

/// <summary>
/// Who may call the API. Every route is guarded unless it is marked anonymous, so a new one cannot be left open by
/// accident.
/// </summary>
internal sealed class ApiKeys
{
    public const string Variable = "CFDENSITY_API_KEY";
    public const string ReadOnlyVariable = "CFDENSITY_READ_ONLY_API_KEY";
    private const int Shortest = 16;

    private readonly byte[]? _write;
    private readonly byte[]? _read;

    public ApiKeys(string? key, string? readOnlyKey = null)
    {
        _write = Digest(key, Variable);
        _read = Digest(readOnlyKey, ReadOnlyVariable);
        if (_read is not null && (_write is null || _write.SequenceEqual(_read)))
        {
            throw new InputException($"{ReadOnlyVariable} needs {Variable} to be set too, and to another value.");
        }
    }

    public static string? BearerOf(HttpRequest request) =>
        request.Headers.Authorization.ToString().Split(' ', 2) is [var scheme, var key]
        && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase)
            ? key
            : null;

    /// <summary>A secret read from a file often ends in a line break, which no header can carry.</summary>
    public static string? Tidy(string? key, string variable)
    {
        key = key?.Trim();
        if (string.IsNullOrEmpty(key))
            return null;
        return key.All(character => character is > ' ' and <= '~')
            ? key
            : throw new InputException($"{variable} may hold only printable ASCII characters, without spaces.");
    }

    /// <summary>With no key configured, anyone may write: the coordinator then listens on loopback alone.</summary>
    public Access AccessOf(string? key)
    {
        if (_write is null)
            return Access.Write;
        var digest = SHA256.HashData(Encoding.UTF8.GetBytes(key ?? ""));
        if (CryptographicOperations.FixedTimeEquals(digest, _write))
            return Access.Write;
        return CryptographicOperations.FixedTimeEquals(digest, _read) ? Access.Read : Access.None;
    }

    public void CheckMayListenOn(IEnumerable<string> urls)
    {
        if (_write is null && urls.FirstOrDefault(url => !IsLoopback(NodeHost.HostOf(url))) is { } open)
        {
            throw new InputException(
                $"Listening on {open} would open the API to other machines. "
                    + $"Set {Variable} to a secret of at least {Shortest} characters, or listen on 127.0.0.1."
            );
        }
    }

    public Task GuardAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        if (context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is not null)
            return next(context);

        // With no key, a web page from elsewhere that is open on this machine must not be able to call the API.
        if (
            _write is null
            && (
                !IsLoopback(request.Host.Host)
                || request.Headers.Origin.Any(origin => origin != $"http://{request.Host}")
            )
        )
        {
            return ApiErrors.WriteAsync(
                context,
                StatusCodes.Status403Forbidden,
                $"Without {Variable} the coordinator answers only this machine, and no other site's pages."
            );
        }

        switch (AccessOf(BearerOf(request)))
        {
            case Access.None:
                context.Response.Headers.WWWAuthenticate = "Bearer";
                return ApiErrors.WriteAsync(
                    context,
                    StatusCodes.Status401Unauthorized,
                    $"The API key is missing or wrong. Set {Variable} to the coordinator's key."
                );
            case Access.Read when !HttpMethods.IsGet(request.Method) && !HttpMethods.IsHead(request.Method):
                return ApiErrors.WriteAsync(context, StatusCodes.Status403Forbidden, "This key is read-only.");
            default:
                return next(context);
        }
    }

    private static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    private static byte[]? Digest(string? key, string variable) =>
        Tidy(key, variable) switch
        {
            null => null,
            { Length: < Shortest } => throw new InputException(
                $"{variable} must have at least {Shortest} characters. Make one with: openssl rand -hex 32"
            ),
            var tidy => SHA256.HashData(Encoding.UTF8.GetBytes(tidy)),
        };
}
