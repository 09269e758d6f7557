using CounterfactualDensity.Numerics;
using static MathNet.Numerics.SpecialFunctions;

namespace CounterfactualDensity.Simulation;

/// <summary>
/// Covariates that are scores from 0 to 9, and an outcome from 0 to 100 with three narrow peaks on a flat floor.
/// </summary>
internal sealed class PeaksDesign() : SimulationDesign("peaks")
{
    private const int Scores = 10;
    private static readonly UniformLaw Floor = new(0, 100);
    private static readonly NormalLaw[][] PeaksByArm =
    [
        [new(20, 2), new(50, 3), new(80, 2)],
        [new(20, 2), new(56, 3), new(80, 2)],
    ];

    public override double Propensity(ReadOnlySpan<double> x) =>
        Logistic(0.03 * x[0] * x[1] - 0.9 + (x[3] >= 7 ? 0.8 : 0));

    public override Law Conditional(int arm, ReadOnlySpan<double> x) => Given(arm, Math.Max(x[0], x[1]) / (Scores - 1));

    // The law is linear in the lean. The larger of two scores is k with probability (2k + 1) / 100.
    public override Law Counterfactual(int arm) =>
        Given(arm, Enumerable.Range(0, Scores).Sum(k => k * (2.0 * k + 1)) / (Scores * Scores * (Scores - 1)));

    protected override double DrawCovariate(RandomStream random) => random.NextIndex(Scores);

    /// <param name="lean">
    /// From 0 to 1: how the outer peaks' mass is shared, from all on the left to all on the right.
    /// </param>
    private static MixtureLaw Given(int arm, double lean)
    {
        var peaks = PeaksByArm[arm];
        var outer = arm == 0 ? 0.5 : 0.4;
        return new((0.25, Floor), (outer * (1 - lean), peaks[0]), (0.75 - outer, peaks[1]), (outer * lean, peaks[2]));
    }
}
