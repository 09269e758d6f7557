namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>
/// The live runs that other coordinators drive, and when each last showed a sign of life: a report from its owner, or a
/// new version of its status. Only this process's clock is read.
/// </summary>
internal sealed class OthersRuns(Fleet fleet)
{
    public static readonly TimeSpan Abandoned = TimeSpan.FromSeconds(8);

    private readonly Lock _gate = new();

    // After a report the version is null, since any version that the store has is then as old as that report.
    private readonly SortedDictionary<string, (string? Version, long Since)> _signs = new(StringComparer.Ordinal);

    public void NoteReport(string run)
    {
        lock (_gate)
            _signs[run] = (null, fleet.Clock.GetTimestamp());
    }

    public void NoteVersion(string run, string version)
    {
        lock (_gate)
        {
            var isSame = _signs.TryGetValue(run, out var sign) && (sign.Version ?? version) == version;
            _signs[run] = (version, isSame ? sign.Since : fleet.Clock.GetTimestamp());
        }
    }

    public void Forget(string run)
    {
        lock (_gate)
            _signs.Remove(run);
    }

    /// <summary>
    /// Those that have been silent for too long. Without the broker there are none: no report could have come, and no
    /// new owner could do better.
    /// </summary>
    public List<string> Silent()
    {
        if (fleet.HeardSince is not { } heard)
            return [];
        lock (_gate)
        {
            return
            [
                .. _signs
                    .Where(run => fleet.Clock.GetElapsedTime(Math.Max(run.Value.Since, heard)) >= Abandoned)
                    .Select(run => run.Key),
            ];
        }
    }
}
