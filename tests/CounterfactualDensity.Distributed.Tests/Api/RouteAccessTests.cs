using System.Text.Json;
using System.Text.Json.Nodes;
using CounterfactualDensity.Distributed.Api;
using CounterfactualDensity.Distributed.Hosting;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Server;
using CounterfactualDensity.Distributed.Tests.Scripted;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Routing;
using static CounterfactualDensity.ClusterSupport.TestKeys;

namespace CounterfactualDensity.Distributed.Tests.Api;

/// <summary>Every route, with every kind of key. A route that has no line in the table fails the test.</summary>
public sealed class RouteAccessTests(ScriptedCluster shared) : ScriptedTest(shared)
{
    private static readonly Dictionary<string, (Reach Reach, Func<Work, object?> Body)> Routes = new()
    {
        ["GET /api/v1/openapi.json"] = (Reach.Nothing, _ => null),
        ["GET /api/v1/access"] = (Reach.Nothing, _ => null),
        ["POST /api/v1/uploads"] = (Reach.Nothing, _ => new StringContent("the same bytes")),
        ["GET /api/v1/uploads"] = (Reach.TeamOrAdmin, _ => null),
        ["GET /api/v1/uploads/{hash}"] = (Reach.TeamAlone, _ => null),
        ["DELETE /api/v1/uploads/{hash}"] = (Reach.TeamOrAdmin, _ => null),
        ["POST /api/v1/runs"] = (Reach.TeamAlone, work => new Submission(Script.StudyOf($"upload:{work.Hash}"))),
        ["GET /api/v1/runs"] = (Reach.TeamOrAdmin, _ => null),
        ["GET /api/v1/runs/{id}"] = (Reach.TeamOrAdmin, _ => null),
        ["DELETE /api/v1/runs/{id}"] = (Reach.TeamOrAdmin, _ => null),
        ["GET /api/v1/runs/{id}/study"] = (Reach.TeamOrAdmin, _ => null),
        ["POST /api/v1/runs/{id}/rerun"] = (Reach.TeamOrAdmin, _ => null),
        ["POST /api/v1/runs/{id}/cancel"] = (Reach.TeamOrAdmin, _ => null),
        ["GET /api/v1/runs/{id}/files/{name}"] = (Reach.TeamOrAdmin, _ => null),
        ["POST /api/v1/schedules"] = (Reach.Nothing, work => new Submission(work.Scheduled(Guid.NewGuid().ToString()))),
        ["GET /api/v1/schedules"] = (Reach.TeamOrAdmin, _ => null),
        ["GET /api/v1/schedules/{name}"] = (Reach.TeamOrAdmin, _ => null),
        ["DELETE /api/v1/schedules/{name}"] = (Reach.TeamOrAdmin, _ => null),
        ["GET /api/v1/schedules/{name}/history"] = (Reach.TeamOrAdmin, _ => null),
        ["GET /api/v1/schedules/{name}/effects"] = (Reach.TeamOrAdmin, _ => null),
        ["POST /api/v1/schedules/{name}/run"] = (Reach.TeamOrAdmin, _ => null),
        ["POST /api/v1/schedules/{name}/pause"] = (Reach.TeamOrAdmin, _ => null),
        ["POST /api/v1/schedules/{name}/resume"] = (Reach.TeamOrAdmin, _ => null),
        ["POST /api/v1/schedules/{name}/accept"] = (Reach.TeamOrAdmin, _ => null),
        ["GET /dashboard/pages/runs"] = (Reach.TeamOrAdmin, _ => null),
        ["GET /dashboard/pages/runs/{id}"] = (Reach.TeamOrAdmin, _ => null),
        ["GET /dashboard/pages/uploads"] = (Reach.TeamOrAdmin, _ => null),
        ["GET /dashboard/pages/schedules"] = (Reach.TeamOrAdmin, _ => null),
        ["GET /dashboard/pages/schedules/{name}"] = (Reach.TeamOrAdmin, _ => null),
    };

    private TestCluster _cluster = null!;

    private enum Reach
    {
        /// <summary>It names nothing of a team's.</summary>
        Nothing,

        /// <summary>It names or lists the team's work, which an admin may reach too.</summary>
        TeamOrAdmin,

        /// <summary>It uses the team's data for the caller's own team, so not even an admin may.</summary>
        TeamAlone,
    }

    [SkippableFact]
    public async Task Each_route_admits_the_roles_and_the_team_that_it_should_and_no_other()
    {
        _cluster = await Shared.ClusterAsync();
        var documented = await DocumentedRoutesAsync();
        var (guarded, open) = await ServedRoutesAsync();
        Assert.Equal(Routes.Keys.Order(), guarded.Order());
        Assert.Equal(
            ["GET /health/broker", "GET /health/live", "GET /health/ready"],
            documented.Except(guarded).Order()
        );
        Assert.All(open, route => Assert.Matches(@"^GET /(health/\w+|dashboard/\w+\.(js|css|html))?$", route));

        var worker = _cluster.StartWorker();
        var work = await NewWorkAsync();
        foreach (var route in Routes.Keys)
        {
            await KeysThatMustFailAsync(route, work);
            foreach (var key in KeysThatMustPass(route))
            {
                var answer = await CallAsync(key, route, work);
                Assert.True(answer.Status is >= 200 and < 300, $"{key} {route}: {answer}");
                if (Routes[route].Reach != Reach.Nothing && route.StartsWith("GET", StringComparison.Ordinal))
                    Assert.NotEqual(await CallAsync(Outsider.Key(), route, work), answer);
                if (Routes[route].Reach != Reach.Nothing && !route.StartsWith("GET", StringComparison.Ordinal))
                    work = await NewWorkAsync();
            }
        }

        await ScriptedCluster.RetireAsync(worker);
    }

    private static IEnumerable<string> KeysThatMustPass(string route)
    {
        if (route.StartsWith("GET", StringComparison.Ordinal))
            yield return Reader.Key();
        yield return Writer.Key();
        if (Routes[route].Reach != Reach.TeamAlone)
            yield return Admin.Key();
        if (Routes[route].Reach != Reach.Nothing)
            yield break;
        yield return Outsider.Key();
        yield return TestCluster.Key;
    }

    private async Task KeysThatMustFailAsync(string route, Work work)
    {
        var before = await TeamsViewAsync(work);
        foreach (var key in new[] { null, Writer.Key() + "x" })
            Assert.Equal((route, 401), (route, (await CallAsync(key, route, work)).Status));
        var reads = route.StartsWith("GET", StringComparison.Ordinal);
        foreach (var key in reads ? [] : new[] { Reader.Key(), TestCluster.ReadOnlyKey })
            Assert.Equal((route, 403), (route, (await CallAsync(key, route, work)).Status));

        string[] strangers = Routes[route].Reach switch
        {
            Reach.Nothing => [],
            Reach.TeamOrAdmin => [Outsider.Key(), TestCluster.Key, TestCluster.ReadOnlyKey],
            _ => [Outsider.Key(), TestCluster.Key, TestCluster.ReadOnlyKey, Admin.Key()],
        };
        var nothing = work with { Hash = new string('0', 64), Run = "none", Schedule = "none" };
        foreach (var key in strangers)
        {
            foreach (var namesTeam in new[] { true, false })
            {
                var answer = await CallAsync(key, route, work, namesTeam);
                Assert.Equal((route, await CallAsync(key, route, nothing, namesTeam)), (route, answer));
                Assert.All([work.Hash, work.Run, work.Schedule], name => Assert.DoesNotContain(name, answer.Body));
            }
        }

        Assert.Equal(before, await TeamsViewAsync(work));
    }

    private async Task<string[]> TeamsViewAsync(Work work)
    {
        string[] routes = ["GET /api/v1/uploads/{hash}", "GET /api/v1/runs/{id}", "GET /api/v1/schedules/{name}"];
        return await Task.WhenAll(routes.Select(async route => (await CallAsync(Writer.Key(), route, work)).Body));
    }

    private Task<Answer> CallAsync(string? key, string route, Work work, bool namesTeam = true)
    {
        var path = route
            .Split(' ')[1]
            .Replace("files/{name}", "files/estimates.csv")
            .Replace("{name}", work.Schedule)
            .Replace("{id}", work.Run)
            .Replace("{hash}", work.Hash);
        var query = namesTeam ? $"?team={Writer.Team}" : "";
        return _cluster.CallAsync(key, route.Split(' ')[0], path + query, Routes[route].Body(work));
    }

    /// <summary>An upload, a finished run on it, and a schedule, all of the writer's team.</summary>
    private async Task<Work> NewWorkAsync()
    {
        using var client = _cluster.ClientOf(Writer);
        var run = await _cluster.EndOfAsync((await new Script(Groups: 0).SubmitAsync(client)).Id);
        var data = Shared.Files.Write("allowed/script.json", JsonSerializer.Serialize(new Script(Groups: 0)));
        var work = new Work(run.Upload!, run.Id, $"weekly-{Guid.NewGuid():N}", data);
        await client.SendAsync<JsonElement>(
            HttpMethod.Post,
            "schedules",
            new Submission(work.Scheduled(work.Schedule)),
            default
        );
        return work;
    }

    private async Task<List<string>> DocumentedRoutesAsync()
    {
        var document = await _cluster.CallAsync(Reader.Key(), "GET", "/api/v1/openapi.json");
        return
        [
            .. JsonNode.Parse(document.Body)!["paths"]!
                .AsObject()
                .SelectMany(path => path.Value!.AsObject().Select(verb => $"{verb.Key.ToUpperInvariant()} {path.Key}")),
        ];
    }

    /// <summary>
    /// From a coordinator that is built and never started, since a route may be left out of the document.
    /// </summary>
    private async Task<(List<string> Guarded, List<string> Open)> ServedRoutesAsync()
    {
        var broker = new BrokerAddress(_cluster.Environment["CFDENSITY_BROKER"]!);
        var node = new NodeSettings(broker, _cluster.Store, Planner.OfStudies());
        await using var app = CoordinatorHost.Build(new CoordinatorSettings(node, new ApiKeys(TestCluster.Key)));
        var routes = ((IEndpointRouteBuilder)app)
            .DataSources.SelectMany(source => source.Endpoints)
            .Cast<RouteEndpoint>()
            .ToLookup(
                route => route.Metadata.GetMetadata<IAllowAnonymous>() is null,
                route =>
                    $"{route.Metadata.GetMetadata<IHttpMethodMetadata>()!.HttpMethods.Single()} "
                    + $"/{route.RoutePattern.RawText!.Trim('/')}"
            );
        return ([.. routes[true]], [.. routes[false]]);
    }

    private sealed record Work(string Hash, string Run, string Schedule, string Data)
    {
        public string Scheduled(string name) =>
            Script.StudyOf(Data) + $"name: {name}\nschedule: {{cron: '0 0 29 2 *'}}\n";
    }
}
