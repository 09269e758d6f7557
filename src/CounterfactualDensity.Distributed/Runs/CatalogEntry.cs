using System.Globalization;
using CounterfactualDensity.Pipeline.Storage;
using static System.FormattableString;

namespace CounterfactualDensity.Distributed.Runs;

/// <summary>What is known of a run without reading its record, since it fits in the name of an item.</summary>
/// <param name="Submitted">In milliseconds since 1970.</param>
/// <param name="Name">A <see cref="Digest"/>, as are the owner and the schedule: a name in a store is short.</param>
/// <param name="Upload">Empty if the run's records are damaged.</param>
internal sealed record CatalogEntry(
    string Id,
    string Team,
    long Submitted,
    RunState State,
    string Name,
    string Owner,
    string Schedule,
    string Upload
)
{
    public const string Folder = "catalog";

    public bool HasEnded => State is not (RunState.Queued or RunState.Running);

    public string ItemName =>
        Invariant($"{Folder}/{Id}/{Team}/{Submitted}_{State:D}_{Name}_{Owner}_{Schedule}_{Upload}");

    public static string Digest(string? text) => ContentKey.Of(text).ToString()[..12];

    public static CatalogEntry Of(RunStatus run) =>
        new(
            run.Id,
            run.Team,
            run.Submitted.ToUnixTimeMilliseconds(),
            run.State,
            Digest(run.Name),
            Digest(run.Owner),
            Digest(run.Schedule),
            run.Upload ?? ""
        );

    /// <summary>Null for a name in any other form.</summary>
    public static CatalogEntry? Parse(string itemName) =>
        itemName.Split('/') is [_, var id, var team, var leaf]
        && leaf.Split('_') is [var time, var state, var name, var owner, var schedule, var upload]
        && long.TryParse(time, CultureInfo.InvariantCulture, out var submitted)
        && Enum.TryParse<RunState>(state, out var known)
            ? new CatalogEntry(id, team, submitted, known, name, owner, schedule, upload)
            : null;
}
