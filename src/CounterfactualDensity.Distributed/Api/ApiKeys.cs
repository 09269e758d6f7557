using System.Net;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Distributed.Hosting;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;

namespace CounterfactualDensity.Distributed.Api;

/// <summary>
/// Who may call the API. Every route is guarded unless it is marked anonymous, so a new one cannot be left open by
/// accident.
/// </summary>
internal sealed class ApiKeys
{
    public const string Variable = "CFDENSITY_API_KEY";
    public const string ReadOnlyVariable = "CFDENSITY_READ_ONLY_API_KEY";
    private const int Shortest = 16;

    private readonly Dictionary<string, Caller> _inVariables = [];

    public ApiKeys(string? key, string? readOnlyKey = null, KeyFile? file = null)
    {
        File = file;
        if (HashOf(key, Variable) is { } writes)
            _inVariables[writes] = new Caller("api-key", Role.Write, Caller.DefaultTeam);
        if (HashOf(readOnlyKey, ReadOnlyVariable) is not { } reads)
            return;
        if (IsOpen || !_inVariables.TryAdd(reads, new Caller("read-only-key", Role.Read, Caller.DefaultTeam)))
            throw new InputException($"{ReadOnlyVariable} needs {Variable} to be set too, and to another value.");
    }

    public KeyFile? File { get; }

    /// <summary>
    /// With no key configured, anyone may do anything: the coordinator then listens on loopback alone.
    /// </summary>
    private bool IsOpen => _inVariables.Count == 0 && File is null;

    private static string? BearerOf(HttpRequest request) =>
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

    public void CheckMayListenOn(IEnumerable<string> urls)
    {
        if (IsOpen && urls.FirstOrDefault(url => !IsLoopback(NodeHost.HostOf(url))) is { } open)
        {
            throw new InputException(
                $"Listening on {open} would open the API to other machines. "
                    + $"Set {Variable} to a secret of at least {Shortest} characters, give --key-file, "
                    + "or listen on 127.0.0.1."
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
            IsOpen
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

        if (CallerOf(BearerOf(request)) is not { } caller)
        {
            context.Response.Headers.WWWAuthenticate = "Bearer";
            return ApiErrors.WriteAsync(
                context,
                StatusCodes.Status401Unauthorized,
                $"The API key is missing or wrong. Set {Variable} to the coordinator's key."
            );
        }

        context.Features.Set(caller);
        return caller.CanWrite || OnlyReads(request)
            ? next(context)
            : ApiErrors.WriteAsync(context, StatusCodes.Status403Forbidden, "This key is read-only.");
    }

    public static bool OnlyReads(HttpRequest request) =>
        HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);

    /// <summary>Only hashes are compared, so the time that this takes says nothing about a key.</summary>
    private Caller? CallerOf(string? key)
    {
        if (IsOpen)
            return new Caller("anonymous", Role.Admin, Caller.DefaultTeam);
        if (string.IsNullOrEmpty(key))
            return null;
        var hash = KeyList.HashOf(key);
        return File?.Current.Keys.GetValueOrDefault(hash) ?? _inVariables.GetValueOrDefault(hash);
    }

    private static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    private static string? HashOf(string? key, string variable) =>
        Tidy(key, variable) switch
        {
            null => null,
            { Length: < Shortest } => throw new InputException(
                $"{variable} must have at least {Shortest} characters. Make one with: openssl rand -hex 32"
            ),
            var tidy => KeyList.HashOf(tidy),
        };
}
