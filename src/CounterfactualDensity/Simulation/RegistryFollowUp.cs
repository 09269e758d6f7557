using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace CounterfactualDensity.Simulation;

/// <summary>
/// The registry's years to a relapse, with which death competes. Both hazards are constant in time and rise with
/// illness. Sicker patients also drop out sooner, and the registry closes after eight years.
/// </summary>
internal static class RegistryFollowUp
{
    private const double Closing = 8;

    // Log hazard ratios, by arm.
    private static readonly double[] OnRelapse = [0, -0.4, -0.7];
    private static readonly double[] OnDeath = [0, 0, 0.3];

    public static IReadOnlyList<SimulatedColumn> Columns { get; } = [new("years", 4), new("cause")];

    /// <param name="illness">Standard normal, from severity, frailty and the hospital.</param>
    public static (double Years, Cause Cause) Draw(int arm, double severity, double illness, RandomStream random)
    {
        var relapse = Waiting(RelapseRate(arm, illness));
        var death = Waiting(DeathRate(arm, illness));
        var censoring = Math.Min(Waiting(0.08 * Math.Exp(0.5 * severity)), Closing);
        var years = Math.Min(censoring, Math.Min(relapse, death));
        return (
            years,
            years == relapse ? Cause.Event
            : years == death ? Cause.Competing
            : Cause.Censored
        );

        double Waiting(double rate) => -Math.Log(random.NextUniform()) / rate;
    }

    /// <summary>The true risk of a relapse by some time, had everyone been in this arm.</summary>
    public static double Risk(int arm, double years) =>
        Integrate.GaussLegendre(
            illness =>
            {
                var either = RelapseRate(arm, illness) + DeathRate(arm, illness);
                return Normal.PDF(0, 1, illness) * RelapseRate(arm, illness) / either * (1 - Math.Exp(-either * years));
            },
            -8,
            8,
            order: 64
        );

    private static double RelapseRate(int arm, double illness) => 0.08 * Math.Exp(0.6 * illness + OnRelapse[arm]);

    private static double DeathRate(int arm, double illness) => 0.03 * Math.Exp(0.8 * illness + OnDeath[arm]);
}
