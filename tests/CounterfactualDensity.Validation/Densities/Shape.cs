using CounterfactualDensity.Numerics;
using CounterfactualDensity.Validation.Stress;
using MathNet.Numerics.Distributions;

namespace CounterfactualDensity.Validation.Densities;

/// <summary>
/// A confounded study whose two counterfactual laws are given. X is five standard normals, the logit of A is
/// 0.7 x1 + 0.4 x2, and the outcome is the arm's quantile at Phi(0.48 x1 + 0.36 x3 + 0.8 e).
/// </summary>
internal sealed record Shape(string Name, TrueLaw Control, TrueLaw Treated)
{
    private static readonly TrueLaw Standard = TrueLaw.Normal(0, 1);

    public static IReadOnlyList<Shape> All { get; } =
    [
        new("normal", Standard, TrueLaw.Normal(0.3, 1.2)),
        new("gamma", TrueLaw.Of(new Gamma(2, 1)), TrueLaw.Of(new Gamma(3, 1 / 0.8))),
        new("exponential", TrueLaw.Of(new Exponential(1)), TrueLaw.Of(new Exponential(1 / 1.4))),
        new("lognormal", TrueLaw.Of(new LogNormal(0, 0.6)), TrueLaw.Of(new LogNormal(Math.Log(1.1), 0.45))),
        new("student", TrueLaw.Of(new StudentT(0, 1, 4)), TrueLaw.Of(new StudentT(0.5, 1, 4))),
        new("responders", Standard, Standard.Mixed(0.2, TrueLaw.Normal(-3, 0.35))),
        new("spike", Standard, Standard.Mixed(0.33, TrueLaw.Normal(0, 0.12))),
        new(
            "bimodal",
            TrueLaw.Normal(-1, 0.65).Mixed(0.5, TrueLaw.Normal(1, 0.65)),
            Standard.Mixed(0.25, TrueLaw.Normal(1.5, 0.33))
        ),
        new(
            "truncated",
            TrueLaw.Of(new Logistic(4, 2)).Truncated(0, 10),
            TrueLaw.Of(new Logistic(6.5, 2.5)).Truncated(0, 10)
        ),
        new("rounded", TrueLaw.Of(new Weibull(2.5, 20)), TrueLaw.Of(new Weibull(3.5, 24))) { Step = 1 },
        new("zeros", TrueLaw.Of(new Weibull(1.6, 3)), TrueLaw.Of(new Gamma(5, 1.5))) { Zeros = [0.3, 0.2] },
        new("laplace", TrueLaw.Of(new Laplace(0, 1)), TrueLaw.Of(new Laplace(0.5, 0.8))),
    ];

    /// <summary>The outcome is rounded to multiples of this, and the truth is its density before rounding.</summary>
    public double? Step { get; init; }

    /// <summary>Each arm's point mass at zero. The laws are those of the rest.</summary>
    public double[] Zeros { get; init; } = [0, 0];

    /// <summary>The same study with the treated arm's law in both arms.</summary>
    public Shape WithoutEffect() => this with { Control = Treated, Zeros = [Zeros[1], Zeros[1]] };

    public TrueLaw Law(int arm) => arm == 0 ? Control : Treated;

    public double Density(int arm, double y) => (1 - Zeros[arm]) * Law(arm).Density(y);

    public StressStudy Draw(int rows, long seed) => StressDesign.Of($"{Name}/{rows}", rows, DrawPerson).Draw(seed);

    private Person DrawPerson(RandomStream random)
    {
        var x = StressDesign.Draws(5, random.NextNormal);
        var arm = StressDesign.Bernoulli(random, 0.7 * x[0] + 0.4 * x[1]);
        var rank = Normal.CDF(0, 1, 0.48 * x[0] + 0.36 * x[2] + 0.8 * random.NextNormal());
        var y = rank <= Zeros[arm] ? 0 : Law(arm).Quantile((rank - Zeros[arm]) / (1 - Zeros[arm]));

        // Only the outcome under the person's own arm is ever read.
        var outcomes = new double[2];
        outcomes[arm] = Step is { } step ? step * Math.Round(y / step) : y;
        return new Person(x, arm, outcomes);
    }
}
