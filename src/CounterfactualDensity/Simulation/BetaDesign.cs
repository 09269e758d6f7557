using CounterfactualDensity.Numerics;
using static MathNet.Numerics.SpecialFunctions;

namespace CounterfactualDensity.Simulation;

/// <summary>
/// Uniform covariates, and an outcome on [0, 1] that is uniform with probability 0.2 and otherwise Beta, with shapes
/// set by the arm and by a hidden class Z that shares its causes with the treatment.
/// </summary>
/// <param name="control">The Beta laws of arm 0, for Z = 0 and Z = 1.</param>
internal sealed class BetaDesign(string name, BetaLaw[] control, BetaLaw[] treated) : SimulationDesign(name)
{
    private const double UniformShare = 0.2;
    private static readonly UniformLaw Uniform = new(0, 1);

    public override double Propensity(ReadOnlySpan<double> x) =>
        Logistic(2 * (x[0] - 0.5) + Step(x) - 0.5 + 0.8 * double.CosPi(2 * x[2]));

    public override Law Conditional(int arm, ReadOnlySpan<double> x) =>
        Given(arm, Logistic(3 * (x[0] - 0.5) + 2 * Step(x) - 1));

    // The log-odds of Z are symmetric about zero, so P(Z = 1) is a half.
    public override Law Counterfactual(int arm) => Given(arm, 0.5);

    /// <summary>The counterfactual law among those whose x2 is, or is not, above a half.</summary>
    public Law Counterfactual(int arm, bool upperX2)
    {
        // The integral of expit(3 (x1 - 0.5) + shift) over x1, by its antiderivative log(1 + exp).
        var shift = upperX2 ? 1 : -1;
        return Given(arm, (Math.Log(1 + Math.Exp(shift + 1.5)) - Math.Log(1 + Math.Exp(shift - 1.5))) / 3);
    }

    protected override double DrawCovariate(RandomStream random) => random.NextUniform();

    private static int Step(ReadOnlySpan<double> x) => x[1] > 0.5 ? 1 : 0;

    private MixtureLaw Given(int arm, double classOne)
    {
        var betas = arm == 0 ? control : treated;
        return new(
            (UniformShare, Uniform),
            ((1 - UniformShare) * (1 - classOne), betas[0]),
            ((1 - UniformShare) * classOne, betas[1])
        );
    }
}
