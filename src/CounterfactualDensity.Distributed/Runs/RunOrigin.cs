using CounterfactualDensity.Distributed.Access;

namespace CounterfactualDensity.Distributed.Runs;

/// <summary>Whose a run is.</summary>
/// <param name="Owner">The name of the key that submitted it, or that gave its schedule the study.</param>
/// <param name="Schedule">The name of the schedule that started it, if one did.</param>
internal sealed record RunOrigin(string Team, string? Owner, string? Schedule = null)
{
    /// <summary>That of a record which names none.</summary>
    public static RunOrigin Unknown { get; } = new(Caller.DefaultTeam, null);
}
