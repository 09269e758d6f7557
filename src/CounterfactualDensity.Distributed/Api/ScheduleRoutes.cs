using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Reporting.Comparison;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace CounterfactualDensity.Distributed.Api;

internal static class ScheduleRoutes
{
    public static void MapSchedules(this RouteGroupBuilder api)
    {
        var schedules = api.MapGroup("schedules").WithTags("Schedules");
        schedules
            .MapPost("", Add)
            .WithName("AddSchedule")
            .WithSummary(
                "Adds a schedule under the study's name. "
                    + "With replace, it takes the place of another study and continues its history."
            );
        schedules
            .MapGet("", (Caller caller, ScheduleBook book) => book.List(caller))
            .WithName("ListSchedules")
            .WithSummary("Every schedule, by name.");
        schedules
            .MapGet("{name}", (string name, string? team, HttpContext context, ScheduleBook book) =>
                Found(Named(context, name, team), book.Find)
            )
            .WithName("GetSchedule")
            .WithSummary("A schedule, its next due time and its last run.");
        schedules
            .MapDelete("{name}", Remove)
            .WithName("RemoveSchedule")
            .WithSummary("Removes a schedule and its history, and cancels its run if one is under way.");
        schedules
            .MapGet("{name}/history", History)
            .IsDownload()
            .WithName("GetScheduleHistory")
            .WithSummary("Its runs with a number below `before`, newest first, each compared with the one before.");
        schedules
            .MapGet("{name}/effects", Effects)
            .IsDownload()
            .WithName("GetScheduleEffects")
            .WithSummary("Each difference and distance between arms over the latest runs.");
        schedules
            .MapChange("run", (book, name) => book.RunNow(name))
            .MayConflict()
            .WithName("RunSchedule")
            .WithSummary("Starts a run now, even if the schedule is paused. 409 if one is under way.");
        schedules
            .MapChange("pause", (book, name) => book.Pause(name))
            .WithName("PauseSchedule")
            .WithSummary("Stops its due times from starting runs. A run under way goes on.");
        schedules
            .MapChange("resume", (book, name) => book.Resume(name))
            .WithName("ResumeSchedule")
            .WithSummary("Continues from its next due time. Those that passed get no run.");
        schedules
            .MapChange("accept", (book, name) => book.Accept(name))
            .WithName("AcceptScheduleData")
            .WithSummary("Ends a caution about the data: later runs are held to the latest run's.");
    }

    /// <summary>The schedule that a request names. Null if the caller may not see it.</summary>
    /// <param name="team">For an admin: the team whose schedule it is, if that is not the admin's own.</param>
    public static ScheduleName? Named(HttpContext context, string name, string? team)
    {
        var caller = context.Features.GetRequiredFeature<Caller>();
        var named = new ScheduleName(name, team ?? caller.Team);
        if (!caller.Sees(named.Team) || !Caller.IsTeam(named.Team) || !ScheduleStore.IsName(name))
            return null;
        context.AuditAs(named.ToString());
        return named;
    }

    private static RouteHandlerBuilder MapChange(
        this RouteGroupBuilder schedules,
        string verb,
        Func<ScheduleBook, ScheduleName, ScheduleView?> change
    ) =>
        schedules.MapPost($"{{name}}/{verb}", (string name, string? team, HttpContext context, ScheduleBook book) =>
            Found(Named(context, name, team), named => change(book, named))
        );

    private static ScheduleView Add(
        Submission submission,
        HttpContext context,
        Caller caller,
        ScheduleBook book,
        bool replace = false
    )
    {
        var added = book.Add(DataIntake.Parse(submission), replace, caller, context.RequestAborted);
        context.AuditAs(new ScheduleName(added.Name, added.Team).ToString());
        return added;
    }

    private static Results<NoContent, ProblemHttpResult> Remove(
        string name,
        string? team,
        HttpContext context,
        ScheduleBook book
    ) => Named(context, name, team) is { } named && book.Remove(named) ? TypedResults.NoContent() : NotFound();

    private static Results<Ok<IReadOnlyList<HistoryEntry>>, ProblemHttpResult> History(
        string name,
        string? team,
        HttpContext context,
        ScheduleBook book,
        int limit = ScheduleBook.DefaultLimit,
        int before = int.MaxValue
    ) => Found(Named(context, name, team), named => book.History(named, Bounded(limit), Math.Max(before, 1)));

    private static Results<Ok<IReadOnlyList<EffectSeries>>, ProblemHttpResult> Effects(
        string name,
        string? team,
        HttpContext context,
        ScheduleBook book,
        int limit = ScheduleBook.DefaultLimit
    ) => Found(Named(context, name, team), named => book.Effects(named, Bounded(limit)));

    private static int Bounded(int limit) => Math.Clamp(limit, 1, 1000);

    private static Results<Ok<T>, ProblemHttpResult> Found<T>(ScheduleName? name, Func<ScheduleName, T?> find)
        where T : class
    {
        try
        {
            return name is not null && find(name) is { } found ? TypedResults.Ok(found) : NotFound();
        }
        catch (InvalidDataException error)
        {
            return TypedResults.Problem(error.Message);
        }
    }

    private static ProblemHttpResult NotFound() =>
        ApiErrors.NotFound("There is no schedule with that name. List them with: cfdensity schedule list");
}
