using System.Text.Json;

namespace CounterfactualDensity.Distributed.Runs;

/// <summary>
/// A run's status, and which coordinator drives it. It changes only by compare-and-swap and never once the run has
/// ended. Ownership only saves work: two coordinators that both drive a run still store the same artifacts.
/// </summary>
/// <param name="Beat">
/// Rises with each save, so that no two saves have the same content, and so the same version.
/// </param>
/// <param name="Takeovers">How often an owner has vanished.</param>
internal sealed record StoredStatus(RunStatus Status, string? Owner = null, long Beat = 0, int Takeovers = 0)
{
    /// <summary>In version 1 a status had no team, owner, schedule or upload.</summary>
    private const int CurrentFormatVersion = 2;

    public int FormatVersion { get; init; } = CurrentFormatVersion;

    /// <summary>Null if the record is damaged.</summary>
    public static StoredStatus? Parse(string id, byte[] bytes)
    {
        try
        {
            var stored = JsonSerializer.Deserialize<StoredStatus>(bytes, ClusterJson.Options);
            if (stored is { FormatVersion: > CurrentFormatVersion })
                throw new IOException($"Run {id} was written by a newer version of cfdensity.");
            if (stored?.Status?.Id == id)
                return stored with { FormatVersion = CurrentFormatVersion };
        }
        catch (JsonException) { }

        return null;
    }

    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(this, ClusterJson.Options);
}
