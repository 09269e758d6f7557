using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Pipeline.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace CounterfactualDensity.Distributed.Hosting;

/// <summary>The probes of liveness and readiness.</summary>
internal static class HealthRoutes
{
    public static void MapHealth(this IEndpointRouteBuilder routes)
    {
        var health = routes.MapGroup("/health").AllowAnonymous().WithTags("Health");
        health.MapGet("live", () => TypedResults.Text("live")).WithSummary("Whether the process answers.");
        health
            .MapGet("ready", (Bus bus, IStore store) =>
                Obstacle(bus, store) is { } obstacle
                    ? TypedResults.Text(obstacle, statusCode: 503)
                    : TypedResults.Text("ready")
            )
            .WithSummary("Whether the broker and the store can be reached.");
    }

    private static string? Obstacle(Bus bus, IStore store)
    {
        if (!bus.IsConnected)
            return "the broker cannot be reached";
        try
        {
            store.Exists("health");
            return null;
        }
        catch (IOException)
        {
            return "the store cannot be reached";
        }
    }
}
