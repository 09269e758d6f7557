using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Distributed.Client;

internal sealed partial class CoordinatorClient
{
    public Task<ScheduleView> AddScheduleAsync(Study study, bool replace, CancellationToken cancellation) =>
        SendAsync<ScheduleView>(
            HttpMethod.Post,
            $"schedules?replace={replace}",
            new Submission(StoredRequest.TextOf(study)),
            cancellation
        );

    public Task<ScheduleView[]> SchedulesAsync(CancellationToken cancellation) =>
        SendAsync<ScheduleView[]>(HttpMethod.Get, "schedules", null, cancellation);

    /// <param name="team">For an admin: the team whose schedule it is.</param>
    public Task<HistoryEntry[]> HistoryAsync(
        string name,
        int limit,
        CancellationToken cancellation,
        string? team = null
    ) =>
        SendAsync<HistoryEntry[]>(
            HttpMethod.Get,
            $"{SchedulePath(name)}/history{Query(("limit", $"{limit}"), ("team", team))}",
            null,
            cancellation
        );

    public Task<ScheduleView> ScheduleAsync(string name, CancellationToken cancellation, string? team = null) =>
        SendAsync<ScheduleView>(HttpMethod.Get, SchedulePath(name) + Query(("team", team)), null, cancellation);

    /// <param name="verb">run, pause, resume or accept.</param>
    public Task<ScheduleView> ChangeScheduleAsync(
        string name,
        string verb,
        CancellationToken cancellation,
        string? team = null
    ) =>
        SendAsync<ScheduleView>(
            HttpMethod.Post,
            $"{SchedulePath(name)}/{verb}{Query(("team", team))}",
            null,
            cancellation
        );

    public async Task RemoveScheduleAsync(string name, CancellationToken cancellation, string? team = null) =>
        (await SendAsync(HttpMethod.Delete, SchedulePath(name) + Query(("team", team)), null, cancellation)).Dispose();

    private static string SchedulePath(string name) =>
        ScheduleStore.IsName(name)
            ? $"schedules/{name}"
            : throw new InputException("That is not a schedule's name. List them with: cfdensity schedule list");
}
