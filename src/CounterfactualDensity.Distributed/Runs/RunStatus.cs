using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Running;

namespace CounterfactualDensity.Distributed.Runs;

internal enum RunState
{
    /// <summary>No coordinator has taken it up yet.</summary>
    Queued,
    Running,
    Finished,

    /// <summary>Finished, but some analyses failed.</summary>
    Partial,
    Failed,
    Cancelled,
}

/// <param name="Tasks">How many tasks failed for this reason: the one at fault and those that need it.</param>
internal sealed record TaskFailure(string Reason, int Tasks);

/// <param name="Name">The study's name.</param>
internal sealed record RunStatus(string Id, string Name, RunState State, DateTimeOffset Submitted)
{
    public string Team { get; init; } = Caller.DefaultTeam;

    /// <inheritdoc cref="RunOrigin.Owner"/>
    public string? Owner { get; init; }

    /// <inheritdoc cref="RunOrigin.Schedule"/>
    public string? Schedule { get; init; }

    /// <summary>The hash of the data that it reads.</summary>
    public string? Upload { get; init; }

    /// <summary>How the study that runs differs from the one that was submitted.</summary>
    public string? Warning { get; init; }

    public DateTimeOffset? Ended { get; init; }

    public bool HasEnded => State is not (RunState.Queued or RunState.Running);

    public IReadOnlyList<KindProgress> Progress { get; init; } = [];

    public IReadOnlyList<TaskTally> Tasks { get; init; } = [];

    /// <summary>The first hundred reasons.</summary>
    public IReadOnlyList<TaskFailure> Failures { get; init; } = [];

    /// <summary>Why the run failed, why some of its analyses did, or who cancelled it.</summary>
    public string? Reason { get; init; }

    /// <summary>Whether the run failed because the study or the data is at fault.</summary>
    public bool BadInput { get; init; }

    /// <summary>What holds a live run up, such as there being no worker.</summary>
    public string? Notice { get; init; }

    /// <summary>The workers attached to the broker while the run is live.</summary>
    public int Workers { get; init; }

    /// <summary>The output files, once there are results.</summary>
    public IReadOnlyList<string> Files { get; init; } = [];

    /// <summary>Like "by ada for the team cardiology".</summary>
    public string Attribution()
    {
        var who = Schedule is null ? Owner : $"the schedule {Schedule}{(Owner is null ? "" : $" of {Owner}")}";
        return $"{(who is null ? "" : $"by {who} ")}for the team {Team}";
    }
}
