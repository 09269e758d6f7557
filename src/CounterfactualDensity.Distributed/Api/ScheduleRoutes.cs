using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Schedules;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace CounterfactualDensity.Distributed.Api;

internal static class ScheduleRoutes
{
    public static void MapSchedules(this RouteGroupBuilder api)
    {
        var schedules = api.MapGroup("schedules").WithTags("Schedules");
        schedules
            .MapPost("", (Submission submission, ScheduleBook book, bool replace = false) =>
                book.Add(DataIntake.Parse(submission), replace)
            )
            .WithSummary(
                "Adds a schedule under the study's name. "
                    + "With replace, it takes the place of another study and continues its history."
            );
        schedules.MapGet("", (ScheduleBook book) => book.List()).WithSummary("Every schedule, by name.");
        schedules
            .MapGet("{name}", (string name, ScheduleBook book) => Found(() => book.Find(name)))
            .WithSummary("A schedule, its next due time and its last run.");
        schedules
            .MapDelete("{name}", Results<NoContent, ProblemHttpResult> (string name, ScheduleBook book) =>
                book.Remove(name) ? TypedResults.NoContent() : NotFound()
            )
            .WithSummary("Removes a schedule and its history, and cancels its run if one is under way.");
        schedules
            .MapGet(
                "{name}/history",
                (string name, ScheduleBook book, int limit = ScheduleBook.DefaultLimit, int before = int.MaxValue) =>
                    Found(() => book.History(name, Bounded(limit), Math.Max(before, 1)))
            )
            .WithSummary("Its runs with a number below `before`, newest first, each compared with the one before.");
        schedules
            .MapGet("{name}/effects", (string name, ScheduleBook book, int limit = ScheduleBook.DefaultLimit) =>
                Found(() => book.Effects(name, Bounded(limit)))
            )
            .WithSummary("Each difference and distance between arms over the latest runs.");
    }

    private static int Bounded(int limit) => Math.Clamp(limit, 1, 1000);

    private static Results<Ok<T>, ProblemHttpResult> Found<T>(Func<T?> find)
        where T : class
    {
        try
        {
            return find() is { } found ? TypedResults.Ok(found) : NotFound();
        }
        catch (InvalidDataException error)
        {
            return TypedResults.Problem(error.Message);
        }
    }

    private static ProblemHttpResult NotFound() =>
        TypedResults.Problem(
            "There is no schedule with that name. List them with: cfdensity schedule list",
            statusCode: StatusCodes.Status404NotFound
        );
}
