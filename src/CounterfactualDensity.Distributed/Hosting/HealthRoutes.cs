using CounterfactualDensity.Distributed.Messaging;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace CounterfactualDensity.Distributed.Hosting;

/// <summary>The probes of liveness and readiness, and one of the broker for monitoring.</summary>
internal static class HealthRoutes
{
    /// <param name="needsBroker">
    /// Whether the process is of no use without it. One that is not ready gets no requests.
    /// </param>
    public static void MapHealth(this IEndpointRouteBuilder routes, bool needsBroker)
    {
        var health = routes.MapGroup("/health").AllowAnonymous().WithTags("Health");
        health
            .MapGet("live", () => Answer(null, "live"))
            .WithName("CheckLive")
            .WithSummary("Whether the process answers.");
        health
            .MapGet("ready", (HttpContext context, StoreCheck store) =>
                Answer((needsBroker ? BrokerObstacle(context) : null) ?? store.Obstacle(), "ready")
            )
            .Produces<string>(StatusCodes.Status200OK, "text/plain")
            .Produces<string>(StatusCodes.Status503ServiceUnavailable, "text/plain")
            .WithName("CheckReady")
            .WithSummary("Whether the store can be read and written.");
        health
            .MapGet("broker", (HttpContext context) => Answer(BrokerObstacle(context), "connected"))
            .Produces<string>(StatusCodes.Status200OK, "text/plain")
            .Produces<string>(StatusCodes.Status503ServiceUnavailable, "text/plain")
            .WithName("CheckBroker")
            .WithSummary("Whether the broker can be reached, and takes messages.");
    }

    private static ContentHttpResult Answer(string? obstacle, string otherwise) =>
        TypedResults.Text(obstacle ?? otherwise, statusCode: obstacle is null ? 200 : 503);

    private static string? BrokerObstacle(HttpContext context) =>
        !context.RequestServices.GetRequiredService<Bus>().IsConnected ? "the broker cannot be reached"
        : context.RequestServices.GetService<AlarmWatch>()?.Alarm is { } alarm ? $"the broker is {alarm}"
        : null;
}
