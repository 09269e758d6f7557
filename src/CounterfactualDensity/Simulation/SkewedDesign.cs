using CounterfactualDensity.Numerics;
using MathNet.Numerics.Distributions;
using static MathNet.Numerics.SpecialFunctions;

namespace CounterfactualDensity.Simulation;

/// <summary>
/// Like a cost: normal covariates, a treated minority, and a Gamma outcome whose scale is log-normal.
/// </summary>
internal sealed class SkewedDesign() : SimulationDesign("skewed")
{
    public override double Propensity(ReadOnlySpan<double> x) =>
        0.05 + 0.9 * Logistic(-0.6 + 0.6 * x[0] - 0.4 * x[2] + 0.5 * (Math.Abs(x[3]) - 0.8));

    public override Law Conditional(int arm, ReadOnlySpan<double> x) => Given(arm, (x[0] + x[1] - x[2]) / Math.Sqrt(3));

    // The severity is standard normal, against which the trapezoid rule is exact to many digits.
    public override Law Counterfactual(int arm) =>
        new MixtureLaw([
            .. Enumerable
                .Range(-16, 33)
                .Select(step => (0.5 * Normal.PDF(0, 1, 0.5 * step), (Law)Given(arm, 0.5 * step))),
        ]);

    protected override double DrawCovariate(RandomStream random) => random.NextNormal();

    private static GammaLaw Given(int arm, double severity) =>
        arm == 0 ? new GammaLaw(3, 400 * Math.Exp(0.9 * severity)) : new GammaLaw(4, 450 * Math.Exp(0.8 * severity));
}
