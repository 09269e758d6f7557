using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Reporting.Output;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace CounterfactualDensity.Distributed.Api;

internal static class RunRoutes
{
    public static void MapRuns(this RouteGroupBuilder api)
    {
        var runs = api.MapGroup("runs").WithTags("Runs");
        runs.MapPost("", Submit).WithSummary("Starts a run.");
        runs.MapGet("", (RunBook book, int limit = 50) => book.List(Math.Clamp(limit, 1, 500)))
            .WithSummary("The latest runs, newest first; at most 500.");
        runs.MapGet("{id}", (string id, RunBook book) => Found(book.Find(id)))
            .WithSummary("A run's state, progress and failures.");
        runs.MapPost("{id}/cancel", (string id, RunBook book) => Found(book.Cancel(id)))
            .WithSummary("Stops a run. What it has computed stays for reuse.");
        runs.MapGet("{id}/files/{name}", File).WithSummary("One output file of a finished run.");
    }

    private static Created<RunStatus> Submit(Submission submission, DataIntake intake, RunBook book)
    {
        var request = intake.Resolve(DataIntake.Parse(submission));
        var status = book.Start(request, submission.Id);
        if (submission.Id is not null && book.Request(status.Id)?.Study != StoredRequest.TextOf(request.Study))
        {
            throw new InputException(
                $"The id {status.Id} belongs to a run of another study. Choose another, or leave it out."
            );
        }

        return TypedResults.Created($"{ApiDescription.Prefix}/runs/{status.Id}", status);
    }

    private static Results<Ok<RunStatus>, ProblemHttpResult> Found(RunStatus? status) =>
        status is null
            ? NotFound("There is no run with that id. List the runs with: cfdensity status")
            : TypedResults.Ok(status);

    private static Results<FileStreamHttpResult, ProblemHttpResult> File(string id, string name, RunBook book) =>
        book.OpenFile(id, name) is { } content
            ? TypedResults.Stream(content, OutputFiles.MediaType(name))
            : NotFound("That run has no such file, or has not finished.");

    private static ProblemHttpResult NotFound(string detail) =>
        TypedResults.Problem(detail, statusCode: StatusCodes.Status404NotFound);
}
