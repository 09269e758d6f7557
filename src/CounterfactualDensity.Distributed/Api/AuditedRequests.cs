using System.Globalization;
using System.Text.Json;
using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Pipeline.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace CounterfactualDensity.Distributed.Api;

/// <summary>
/// Audits every refused key, every request that could change something, and every download. A new route that writes
/// is audited without being marked.
/// </summary>
internal static class AuditedRequests
{
    /// <summary>Marks a route whose answer holds estimates.</summary>
    public static RouteHandlerBuilder IsDownload(this RouteHandlerBuilder route) => route.WithMetadata(new Download());

    /// <summary>Names what a request made, or what its path names only in part.</summary>
    public static void AuditAs(this HttpContext context, string subject) => context.Features.Set(new Subject(subject));

    public static async Task RecordAsync(HttpContext context, RequestDelegate next)
    {
        int? status = null;
        try
        {
            await next(context);
            status = context.Response.StatusCode;
        }
        finally
        {
            Record(context, status);
        }
    }

    /// <param name="status">Null if the request broke off.</param>
    private static void Record(HttpContext context, int? status)
    {
        var route = context.GetEndpoint()?.Metadata;
        var caller = context.Features.Get<Caller>();
        var isRefused = status is StatusCodes.Status401Unauthorized or StatusCodes.Status403Forbidden;
        var isDownload = route?.GetMetadata<Download>() is not null && status != StatusCodes.Status304NotModified;
        if (!isRefused && !isDownload && ApiKeys.OnlyReads(context.Request))
            return;
        var operation = route?.GetMetadata<IEndpointNameMetadata>()?.EndpointName ?? "Request";
        context
            .RequestServices.GetRequiredService<Audit>()
            .Record(
                JsonNamingPolicy.SnakeCaseLower.ConvertName(operation),
                caller?.Name,
                caller?.Team,
                // A stranger's path could be anything, a key included.
                caller is null
                    ? null
                    : SubjectOf(context),
                isRefused ? $"refused_{status}" : status?.ToString(CultureInfo.InvariantCulture) ?? "broken_off",
                context.Connection.RemoteIpAddress?.ToString()
            );
    }

    private static string? SubjectOf(HttpContext context)
    {
        if (context.Features.Get<Subject>() is { } subject)
            return subject.Name;
        var names = context.Request.RouteValues.Values.OfType<string>().ToList();
        return names.Count > 0 && names.TrueForAll(StoreName.IsSegment) ? string.Join('/', names) : null;
    }

    private sealed record Download;

    private sealed record Subject(string Name);
}
