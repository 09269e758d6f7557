using System.Text;
using System.Text.Json;
using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Distributed.Api;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Reporting;
using CounterfactualDensity.Reporting.Report;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace CounterfactualDensity.Distributed.Dashboard;

/// <summary>
/// An empty shell that anyone may load, and the pages that its script fetches with the key. Pages only show: every
/// change goes through the API. None of these routes is part of that API.
/// </summary>
internal static class DashboardRoutes
{
    private const string HtmlType = "text/html";

    private const string ShellPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; frame-src 'self'; img-src data:; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    /// <summary>
    /// A report's script and styles are inline, and differ between versions. Its own policy narrows these to their
    /// hashes.
    /// </summary>
    private const string FramePolicy =
        "sandbox allow-scripts allow-downloads; default-src 'none'; "
        + "script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'self'";

    private static readonly string[] Scripts = ["main", "api", "actions", "patch", "submit"];

    public static void MapDashboard(this IEndpointRouteBuilder routes)
    {
        var shell = routes.MapGroup("").AllowAnonymous().ExcludeFromDescription();
        shell.MapAsset("/", HtmlType, Asset("index.html"));
        shell.MapAsset("/dashboard/frame.html", HtmlType, Asset("frame.html"), FramePolicy);
        shell.MapAsset("/dashboard/style.css", "text/css", ReportPage.BaseCss + Asset("style.css"));
        foreach (var script in Scripts)
            shell.MapAsset($"/dashboard/{script}.js", "text/javascript", Asset($"{script}.js"));

        var pages = routes.MapGroup("/dashboard/pages").ExcludeFromDescription();
        pages.MapGet(
            "runs",
            (HttpContext context, [AsParameters] RunFilter filter, Caller caller, RunCatalog catalog) =>
                Page(context, RunListPage.Of(catalog.List(caller, filter, RunListPage.MostListed), filter))
        );
        pages.MapGet("runs/{id}", (HttpContext context, string id, Caller caller, RunBook book) =>
            book.Find(id, caller) is { } run
                ? Page(context, RunPages.One(run, StudyOf(book, id)))
                : ApiErrors.NotFound("There is no run with that id.")
        );
        pages.MapGet("uploads", (HttpContext context, Caller caller, UploadList uploads) =>
            Page(context, UploadPages.List(uploads.SeenBy(caller)))
        );
        pages.MapGet("schedules", (HttpContext context, Caller caller, ScheduleBook book) =>
            Page(context, SchedulePages.List(book.List(caller)))
        );
        pages.MapGet("schedules/{name}", Schedule).IsDownload().WithName("ViewSchedule");
    }

    private static string? StudyOf(RunBook book, string id) =>
        book.SoundRequest(id) is { } request ? StoredRequest.Indented(JsonElement.Parse(request.Study)) : null;

    private static IResult Schedule(HttpContext context, string name, string? team, string? analysis, ScheduleBook book)
    {
        if (ScheduleRoutes.Named(context, name, team) is not { } named || book.Find(named) is not { } schedule)
            return ApiErrors.NotFound("There is no schedule with that name.");

        // A history is a hundred reads of the store, and changes only when the schedule's own record does.
        var version = $"\"{book.VersionOf(named)}\"";
        context.Response.Headers.ETag = version;
        if (context.Request.Headers.IfNoneMatch == version)
            return TypedResults.StatusCode(StatusCodes.Status304NotModified);
        var history = schedule.Problem is null ? book.History(named) : null;
        var effects = schedule.Problem is null ? book.Effects(named) : null;
        return Page(context, SchedulePages.One(schedule, history ?? [], effects ?? [], analysis));
    }

    private static void MapAsset(
        this RouteGroupBuilder shell,
        string path,
        string type,
        string text,
        string policy = ShellPolicy
    ) => shell.MapGet(path, (HttpContext context) => Send(context, text, type, policy));

    private static IResult Page(HttpContext context, Html page) =>
        Send(context, page.ToString(), HtmlType, ShellPolicy);

    private static IResult Send(HttpContext context, string text, string type, string policy)
    {
        context.Response.Headers.ContentSecurityPolicy = policy;
        context.Response.Headers["Referrer-Policy"] = "same-origin";
        return Results.Text(text, type, Encoding.UTF8);
    }

    private static string Asset(string name) => EmbeddedText.Read(typeof(DashboardRoutes), name);
}
