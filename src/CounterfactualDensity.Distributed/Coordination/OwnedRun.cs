using CounterfactualDensity.Distributed.Runs;

namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>A run that this coordinator drives, and what the store last heard of it.</summary>
internal sealed class OwnedRun(RunDriver driver, StoredStatus stored, string version, TimeProvider clock)
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);

    private readonly long _taken = clock.GetTimestamp();
    private long _saved = clock.GetTimestamp();

    public RunDriver Driver => driver;

    public StoredStatus Stored { get; private set; } = stored;

    public string Version { get; private set; } = version;

    /// <summary>
    /// Each write costs money and may leave a version behind. So nothing is saved twice, and mere progress ever more
    /// seldom: about 300 times in a run's first hour, and 120 in each after that.
    /// </summary>
    public bool NeedsSaving()
    {
        var now = driver.Status;
        var saved = Stored.Status;
        if (now.HasEnded || (now.Notice is null) != (saved.Notice is null))
            return true;
        var pause = TimeSpan.FromTicks(Math.Min(clock.GetElapsedTime(_taken).Ticks / 50, LongestPause.Ticks));
        return clock.GetElapsedTime(_saved) >= pause
            && !(Stored with { Status = now }).ToBytes().AsSpan().SequenceEqual(Stored.ToBytes());
    }

    public void NoteSaved(StoredStatus status, string newVersion)
    {
        Stored = status;
        Version = newVersion;
        _saved = clock.GetTimestamp();
    }
}
