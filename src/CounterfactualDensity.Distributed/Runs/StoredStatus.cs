using System.Text.Json;

namespace CounterfactualDensity.Distributed.Runs;

/// <summary>
/// A run's status, and which coordinator drives it. It changes only by compare-and-swap and never once the run has
/// ended. Ownership only saves work: two coordinators that both drive a run still store the same artifacts.
/// </summary>
/// <param name="Beat">Rises with each save, so that others can tell a live owner without comparing clocks.</param>
/// <param name="Takeovers">How often an owner has vanished.</param>
internal sealed record StoredStatus(RunStatus Status, string? Owner = null, long Beat = 0, int Takeovers = 0)
{
    private const int CurrentFormatVersion = 1;

    public int FormatVersion { get; init; } = CurrentFormatVersion;

    public static StoredStatus Parse(string id, byte[] bytes)
    {
        try
        {
            var stored = JsonSerializer.Deserialize<StoredStatus>(bytes, ClusterJson.Options);
            if (stored is { FormatVersion: > CurrentFormatVersion })
                throw new IOException($"Run {id} was written by a newer version of cfdensity.");
            if (stored?.Status?.Id == id)
                return stored;
        }
        catch (JsonException) { }

        return new(
            new RunStatus(id, "", RunState.Failed, DateTimeOffset.UnixEpoch)
            {
                Reason = "The run's stored status is damaged. Submit the study again.",
            }
        );
    }

    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(this, ClusterJson.Options);
}
