using CounterfactualDensity.Numerics;
using CounterfactualDensity.Validation.Stress;

namespace CounterfactualDensity.Validation.Questions;

/// <summary>
/// A study with standard normal covariates, whose outcome under each arm is a function of a latent value that is
/// normal given them. So the truth for any population is a mixture of normals.
/// </summary>
/// <param name="Logits">Each arm's log odds against arm 0, whose own are zero.</param>
/// <param name="Centre">The latent value's mean, given the covariates and the arm.</param>
internal sealed record LatentDesign(
    string Name,
    int Rows,
    Func<double[], double[]> Logits,
    Func<double[], int, double> Centre
)
{
    public const int Covariates = 5;

    private const int ClusterSize = 20;

    // Of the variance of the first covariate, and of each arm's noise.
    private const double ClusterShare = 0.2;

    public int Replications { get; init; } = 300;

    /// <summary>Turns the latent value into the outcome. It never falls.</summary>
    public Func<double, double> Outcome { get; init; } = latent => latent;

    /// <summary>Whether people come in clusters, are sampled unequally, and may lack an outcome.</summary>
    public bool IsSurvey { get; init; }

    public HiddenConfounder? Hidden { get; init; }

    public int Arms => Logits(new double[Covariates]).Length;

    /// <summary>The latent value's standard deviation, given the covariates.</summary>
    public static double Spread(int arm) => 1 + 0.2 * arm;

    /// <summary>Each arm's true propensity.</summary>
    public double[] Chances(double[] x)
    {
        var odds = Array.ConvertAll(Logits(x), Math.Exp);
        return VectorMath.Scaled(1 / odds.Sum(), odds);
    }

    public StressStudy Draw(long seed) => new StressDesign(Name, Rows, People).Draw(seed);

    public IEnumerable<Person> People(RandomStream random)
    {
        var arms = Arms;
        for (var cluster = 0; ; cluster++)
        {
            var shared = StressDesign.Draws(1 + arms, random.NextNormal);
            for (var member = 0; member < ClusterSize; member++)
            {
                var person = Draw(random, shared);
                if (!IsSurvey)
                {
                    yield return person;
                    continue;
                }

                // Sampling depends on the arm, so a propensity that ignored the weights would be wrong.
                var sampled = 0.3 + (person.X[1] > 0 ? 0.4 : 0) + 0.3 * person.Arm;
                var isObserved = StressDesign.Bernoulli(random, 1.5 - 0.6 * person.X[0] - 0.3 * person.Arm) == 1;
                if (random.NextUniform() < sampled)
                    yield return person with
                    {
                        Cluster = cluster,
                        Weight = 1 / sampled,
                        IsObserved = isObserved,
                    };
            }
        }
    }

    /// <param name="shared">The cluster's part of the first covariate, and then of each arm's noise.</param>
    private Person Draw(RandomStream random, double[] shared)
    {
        var share = IsSurvey ? ClusterShare : 0;
        var mixed = Array.ConvertAll(shared, part =>
            Math.Sqrt(share) * part + Math.Sqrt(1 - share) * random.NextNormal()
        );
        double[] x = [mixed[0], .. StressDesign.Draws(Covariates - 1, random.NextNormal)];
        var arm = Choose(Chances(x), random.NextUniform());
        var noise = Hidden?.Confound(mixed[1..], arm, random) ?? mixed[1..];
        return new Person(x, arm, [.. noise.Select((own, under) => Outcome(Centre(x, under) + Spread(under) * own))]);
    }

    private static int Choose(double[] chances, double draw)
    {
        var arm = 0;
        for (; arm < chances.Length - 1 && draw >= chances[arm]; arm++)
            draw -= chances[arm];
        return arm;
    }
}
