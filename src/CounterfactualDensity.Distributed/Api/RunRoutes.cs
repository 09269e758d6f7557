using System.Text.Json;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Distributed.Deletion;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Reporting.Output;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace CounterfactualDensity.Distributed.Api;

/// <summary>Another team's run gets the same answer as one that does not exist.</summary>
internal static class RunRoutes
{
    public static void MapRuns(this RouteGroupBuilder api)
    {
        var runs = api.MapGroup("runs").WithTags("Runs");
        runs.MapPost("", Submit).WithName("SubmitRun").WithSummary("Starts a run.");
        runs.MapGet("", List)
            .WithName("ListRuns")
            .WithSummary("At most 500 runs, newest first. For the next page, give the last one's id as `before`.");
        runs.MapGet("{id}", (string id, Caller caller, RunBook book) => Found(book.Find(id, caller)))
            .WithName("GetRun")
            .WithSummary("A run's state, progress and failures.");
        runs.MapDelete("{id}", Delete)
            .MayConflict()
            .WithName("DeleteRun")
            .WithSummary("Deletes a run that has ended, with its files. Its data stays.");
        runs.MapPost("{id}/cancel", Cancel)
            .WithName("CancelRun")
            .WithSummary("Stops a run. What it has computed stays for reuse.");
        runs.MapGet("{id}/study", Study)
            .WithName("GetRunStudy")
            .WithSummary("The run's study, with every default written out. It is itself a study file.");
        runs.MapPost("{id}/rerun", Rerun)
            .WithName("Rerun")
            .WithSummary("Starts a new run of the same study on the same bytes, for the same team.");
        runs.MapGet("{id}/files/{name}", File)
            .Produces<Stream>(StatusCodes.Status200OK, "application/octet-stream")
            .IsDownload()
            .WithName("DownloadFile")
            .WithSummary("One output file of a finished run.");
    }

    private static Created<RunStatus> Submit(
        Submission submission,
        HttpContext context,
        Caller caller,
        DataIntake intake,
        RunStarter starter
    )
    {
        if (submission.Id is { } id && StoredSchedule.IdIn(id) is not null)
            throw new InputException("An id of that form is kept for a schedule's runs. Choose another.");
        var study = DataIntake.Parse(submission);
        var origin = new RunOrigin(caller.Team, caller.Name);
        var run = starter.Start(study, intake.Resolve(study.Data.Location, origin), origin, submission.Id);
        if (submission.Id is not null)
            starter.CheckIsRunOf(run, study);
        return Started(run, context);
    }

    private static Results<Created<RunStatus>, ProblemHttpResult> Rerun(
        string id,
        HttpContext context,
        Caller caller,
        RunBook book,
        RunStarter starter
    ) => book.Find(id, caller) is { } earlier ? Started(starter.Repeat(earlier, caller.Name), context) : NoSuchRun();

    private static Created<RunStatus> Started(RunStatus run, HttpContext context)
    {
        context.AuditAs($"{run.Id}@{run.Upload}");
        return TypedResults.Created($"{ApiDescription.Prefix}/runs/{run.Id}", run);
    }

    private static IReadOnlyList<RunStatus> List(
        [AsParameters] RunFilter filter,
        Caller caller,
        RunCatalog catalog,
        int limit = 50
    ) => catalog.List(caller, filter, Math.Clamp(limit, 1, RunCatalog.LargestPage));

    private static Results<Ok<JsonElement>, ProblemHttpResult> Study(string id, Caller caller, RunBook book) =>
        book.Find(id, caller) is not null && book.Request(id) is { } request
            ? TypedResults.Ok(JsonElement.Parse(request.Study))
            : NoSuchRun();

    private static Results<Ok<RunStatus>, ProblemHttpResult> Cancel(string id, Caller caller, RunBook book) =>
        Found(book.Find(id, caller) is null ? null : book.Cancel(id, $"Cancelled by {caller.Name}."));

    private static Results<NoContent, ProblemHttpResult> Delete(
        string id,
        Caller caller,
        RunBook book,
        RunDeletion deletion
    )
    {
        if (book.Find(id, caller) is not { } run)
            return NoSuchRun();
        deletion.Delete(run);
        return TypedResults.NoContent();
    }

    private static Results<FileStreamHttpResult, ProblemHttpResult> File(
        string id,
        string name,
        Caller caller,
        RunBook book
    ) =>
        book.Find(id, caller) is { } run && book.OpenFile(run, name) is { } content
            ? TypedResults.Stream(content, OutputFiles.MediaType(name))
            : ApiErrors.NotFound("That run has no such file, or has not finished.");

    private static Results<Ok<RunStatus>, ProblemHttpResult> Found(RunStatus? status) =>
        status is null ? NoSuchRun() : TypedResults.Ok(status);

    private static ProblemHttpResult NoSuchRun() =>
        ApiErrors.NotFound("There is no run with that id. List the runs with: cfdensity status");
}
