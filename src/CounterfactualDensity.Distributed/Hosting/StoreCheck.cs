using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Hosting;

/// <summary>Whether this process can read and write the store. Finding out leaves nothing there.</summary>
internal sealed class StoreCheck(IStore store, TimeProvider clock)
{
    private const string Item = "health";

    /// <summary>Probes come every few seconds, and a write costs ten times what a read does.</summary>
    private static readonly TimeSpan WriteInterval = TimeSpan.FromMinutes(1);

    private long? _written;

    /// <summary>Null if it can.</summary>
    public string? Obstacle()
    {
        if (!Succeeds(() => store.Exists(Item)))
            return "the store cannot be reached";
        if (_written is { } last && clock.GetElapsedTime(last) < WriteInterval)
            return null;
        // The right to write is checked before the condition, which never holds.
        if (!Succeeds(() => store.TryReplace(Item, [1], "\"0x0\"")))
            return "the store cannot be written";
        _written = clock.GetTimestamp();
        return null;
    }

    private bool Succeeds(Action call)
    {
        try
        {
            call();
            return true;
        }
        catch (Exception error) when (TaskFaults.IsUnavailable(error))
        {
            _written = null;
            return false;
        }
    }
}
