namespace CounterfactualDensity;

/// <summary>
/// An outcome for <see cref="CounterfactualFit.RunTimeToEvent"/>, whose follow-up may stop before its event.
/// </summary>
public sealed class TimeToEvent
{
    /// <summary>Each row's time to its event, or to the end of its follow-up: 0 or more. NaN is missing.</summary>
    public required IReadOnlyList<double> Time { get; init; }

    /// <summary>
    /// What ended each row's follow-up: 0 for censoring, 1 for the event, and 2 or more for an event that competes.
    /// </summary>
    public required IReadOnlyList<int> Status { get; init; }

    /// <summary>The time up to which the event is followed. An event at that very time counts.</summary>
    public required double Horizon { get; init; }

    /// <summary>The times beside the horizon at which the risk will be asked for. None by default.</summary>
    public IReadOnlyList<double> RiskTimes { get; init; } = [];

    /// <summary>Why it cannot be fitted with these options, or null.</summary>
    internal string? Fault(FitOptions options)
    {
        if (Status.Count != Time.Count || Status.Any(status => status < 0))
            return "Status needs a value of 0 or more for each row.";
        if (Time.Any(time => time < 0 || double.IsInfinity(time)))
            return "A time is negative or infinite. Use NaN for one that is missing.";
        if (!(Horizon > 0 && double.IsFinite(Horizon)) || !RiskTimes.All(time => time > 0 && time <= Horizon))
            return "The Horizon and the RiskTimes must be above 0, and no risk time may lie beyond the Horizon.";
        if (options.SensitivityOdds.Count > 0)
            return "SensitivityOdds does not cover a time to an event.";
        return options.Range is null ? null : "A time to an event runs from 0 to its Horizon, so it takes no Range.";
    }
}
