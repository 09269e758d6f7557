using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;

namespace CounterfactualDensity.Distributed.Api;

internal sealed record Permissions(bool CanWrite, long MostUploadBytes);

internal sealed record UploadPresence(bool Exists);

/// <summary>Sending data, and asking beforehand whether and how much one may.</summary>
internal static class UploadRoutes
{
    public static void MapUploads(this RouteGroupBuilder api)
    {
        api.MapGet("access", (HttpRequest request, ApiKeys keys, IntakeSettings settings) =>
                new Permissions(keys.AccessOf(ApiKeys.BearerOf(request)) == Access.Write, settings.MostUploadBytes)
            )
            .WithTags("Access")
            .WithSummary("What the caller's key may do.");

        var uploads = api.MapGroup("uploads").WithTags("Uploads");
        uploads
            .MapPost("", UploadAsync)
            .Accepts<Stream>("application/octet-stream", PartsArchive.MediaType, "*/*")
            .WithSummary(
                "Stores a data file, or a tar file of parts, and gives the location that a study names it by."
            );
        uploads
            .MapGet("{hash}", (string hash, Uploads stored) =>
                new UploadPresence(Uploads.HashIn(Uploads.LocationOf(hash)) is not null && stored.Has(hash))
            )
            .WithSummary("Whether data with this SHA-256 is already stored.");
    }

    private static Task<Upload> UploadAsync(HttpContext context, DataIntake intake, IntakeSettings settings)
    {
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize =
            settings.MostUploadBytes;
        return intake.UploadAsync(
            context.Request.Body,
            context.Request.ContentType == PartsArchive.MediaType,
            context.RequestAborted
        );
    }
}
