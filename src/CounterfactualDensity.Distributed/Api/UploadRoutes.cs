using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Distributed.Deletion;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace CounterfactualDensity.Distributed.Api;

/// <param name="Name">The name of the caller's key.</param>
/// <param name="MinimumCellFloor">A study with a lower <c>minimum_cell</c> runs with this one.</param>
internal sealed record Permissions(
    bool CanWrite,
    long MostUploadBytes,
    string Name,
    Role Role,
    string Team,
    int MinimumCellFloor
);

internal sealed record UploadPresence(bool Exists);

/// <summary>
/// Sending, listing and deleting data, and asking beforehand what one may do. Another team's upload gets the same
/// answers as one that does not exist.
/// </summary>
internal static class UploadRoutes
{
    public static void MapUploads(this RouteGroupBuilder api)
    {
        api.MapGet("access", PermissionsOf)
            .WithTags("Access")
            .WithName("GetAccess")
            .WithSummary("What the caller's key may do.");

        var uploads = api.MapGroup("uploads").WithTags("Uploads");
        uploads
            .MapPost("", UploadAsync)
            .Accepts<Stream>("application/octet-stream", PartsArchive.MediaType, "*/*")
            .WithName("Upload")
            .WithSummary(
                "Stores a data file, or a tar file of parts, and gives the location that a study names it by."
            );
        uploads
            .MapGet("", (Caller caller, UploadList list) => list.SeenBy(caller))
            .WithName("ListUploads")
            .WithSummary("The data in the store, whose it is and which runs use it; newest first.");
        uploads
            .MapGet("{hash}", (string hash, Caller caller, UploadOwners owners) =>
                new UploadPresence(Uploads.IsHash(hash) && owners.MayUse(hash, caller.Team))
            )
            .WithName("FindUpload")
            .WithSummary("Whether the caller's team has stored data with this SHA-256.");
        uploads
            .MapDelete("{hash}", Delete)
            .MayConflict()
            .WithName("DeleteUpload")
            .WithSummary(
                "Deletes the data, its runs and all that was computed from it. "
                    + "An admin deletes it for every team, or for the one named."
            );
    }

    private static Permissions PermissionsOf(Caller caller, IntakeSettings settings) =>
        new(
            caller.CanWrite,
            settings.MostUploadBytes,
            caller.Name,
            caller.Role,
            caller.Team,
            settings.MinimumCellFloor
        );

    private static async Task<Upload> UploadAsync(
        HttpContext context,
        Caller caller,
        DataIntake intake,
        IntakeSettings settings,
        string? name = null
    )
    {
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize =
            settings.MostUploadBytes;
        var upload = await intake.UploadAsync(
            context.Request.Body,
            UploadBody.IsArchive(context.Request),
            name,
            new RunOrigin(caller.Team, caller.Name),
            context.RequestAborted
        );
        context.AuditAs(Uploads.HashIn(upload.Location)!);
        return upload;
    }

    private static Results<Ok<DeletedUpload>, ProblemHttpResult> Delete(
        string hash,
        Caller caller,
        UploadDeletion deletion,
        string? team = null
    ) =>
        deletion.Delete(hash, holder => caller.Sees(holder) && holder == (team ?? holder)) is { } deleted
            ? TypedResults.Ok(deleted)
            : ApiErrors.NotFound("There is no upload with that hash. List them with: cfdensity uploads");
}
