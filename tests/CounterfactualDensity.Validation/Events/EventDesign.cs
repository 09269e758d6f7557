using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Validation.Events;

/// <summary>What would happen to a person under one arm, with no censoring.</summary>
/// <param name="Status">1 for the event, or 2 for one that competes.</param>
internal readonly record struct Fate(double Time, int Status = 1);

/// <param name="Fates">Under each arm.</param>
/// <param name="Censoring">The time at which follow-up stops, in the person's own arm.</param>
internal sealed record Patient(double[] X, int Arm, Fate[] Fates, double Censoring)
{
    public double Weight { get; init; } = 1;

    public int Cluster { get; init; }

    /// <summary>An event wins a tie.</summary>
    public Fate Seen => Fates[Arm].Time <= Censoring ? Fates[Arm] : new Fate(Censoring, 0);
}

/// <summary>A study of two arms with a censored time to an event, whose potential outcomes are known.</summary>
/// <param name="People">Draws people without end.</param>
internal sealed record EventDesign(string Name, int Rows, Func<RandomStream, IEnumerable<Patient>> People)
{
    public int Replications { get; init; } = 300;

    public double Horizon { get; init; } = 5;

    /// <summary>Whether people come in clusters and with weights, and the population is the treated.</summary>
    public bool IsSurvey { get; init; }

    public bool HasNoEffect { get; init; }

    /// <summary>Whether times are whole units, and so have no true density.</summary>
    public bool HasTies { get; init; }

    /// <summary>The times at which risks are scored.</summary>
    public double[] Times => [Horizon / 5, 3 * Horizon / 5, Horizon];

    public Patient[] Draw(long seed) => [.. People(new RandomStream(seed, Name)).Take(Rows)];

    /// <summary>A person's weight in the target population.</summary>
    public double Share(Patient patient) => IsSurvey ? patient.Arm * patient.Weight : 1;
}
