using CounterfactualDensity.Numerics;
using static CounterfactualDensity.Validation.Stress.StressDesign;

namespace CounterfactualDensity.Validation.Stress;

/// <summary>Designs with few rows where they are needed, or with nuisances that no additive model fits.</summary>
internal static class ThinData
{
    public static IReadOnlyList<StressDesign> All { get; } =
    [
        Of("kang-schafer", 1000, KangSchafer) with
        {
            HasNoEffect = true,
        },
        Of("200-rows", 200, random => Shifted(random, x => 0.6 * x[0] - 0.4 * x[1])),
        Of("three-arms", 2000, ThreeArms),
        Of("rare-treatment", 8000, random => Shifted(random, x => -5.42 + 0.5 * x[0])),
        Of("rare-outcome", 3000, RareOutcome),
        Of("cost", 2000, Cost),
        Of("poor-overlap", 2000, random => Shifted(random, x => 2 * x[0] - x[1])),
        new("20-clusters", 1000, Clusters),
    ];

    private static double Prognosis(double[] x) => 0.7 * x[0] - 0.4 * x[1] + 0.3 * x[2] * x[2];

    private static Person Shifted(RandomStream random, Func<double[], double> logit)
    {
        var x = Draws(5, random.NextNormal);
        var control = Prognosis(x) + random.NextNormal();
        return new Person(x, Bernoulli(random, logit(x)), [control, control + 0.5 + 0.2 * x[1]]);
    }

    // Kang and Schafer (2007): both nuisances are linear in z, and the analyst sees only transforms of it.
    private static Person KangSchafer(RandomStream random)
    {
        var z = Draws(4, random.NextNormal);
        double[] x =
        [
            Math.Exp(z[0] / 2),
            z[1] / (1 + Math.Exp(z[0])) + 10,
            Math.Pow(z[0] * z[2] / 25 + 0.6, 3),
            Math.Pow(z[1] + z[3] + 20, 2),
        ];
        var y = 210 + 27.4 * z[0] + 13.7 * (z[1] + z[2] + z[3]) + random.NextNormal();
        return new Person(x, Bernoulli(random, -z[0] + 0.5 * z[1] - 0.25 * z[2] - 0.1 * z[3]), [y, y]);
    }

    // About 65%, 27% and 8% of the rows.
    private static Person ThreeArms(RandomStream random)
    {
        var x = Draws(5, random.NextNormal);
        double[] odds = [1, Math.Exp(-1 + 0.6 * x[0]), Math.Exp(-2.3 + 0.4 * x[0] - 0.5 * x[1])];
        var draw = random.NextUniform() * odds.Sum();
        var arm =
            draw < odds[0] ? 0
            : draw < odds[0] + odds[1] ? 1
            : 2;
        var noise = random.NextNormal();
        return new Person(x, arm, [Prognosis(x) + noise, Prognosis(x) + 0.5 + noise, Prognosis(x) + 1.5 * noise]);
    }

    // Risks of about 1.2% and 0.6%.
    private static Person RareOutcome(RandomStream random)
    {
        var x = Draws(5, random.NextNormal);
        var logit = -4.8 + 0.7 * x[0] - 0.5 * x[1];
        var arm = Bernoulli(random, -0.8 + 0.6 * x[0] - 0.3 * x[1]);
        return new Person(x, arm, [Bernoulli(random, logit), Bernoulli(random, logit - 0.7)]);
    }

    private static Person Cost(RandomStream random)
    {
        var x = Draws(5, random.NextNormal);
        var size = Math.Exp(7 + 0.5 * x[0] - 0.3 * x[1] + random.NextNormal());
        double[] costs = [Bernoulli(random, 0.4 + 0.8 * x[0]) * size, Bernoulli(random, 1 + 0.8 * x[0]) * 1.2 * size];
        return new Person(x, Bernoulli(random, -0.3 + 0.6 * x[0] - 0.3 * x[1]), costs);
    }

    // Clusters of 30 to 70 rows. The first covariate belongs to the cluster, and so does a fifth of the noise.
    private static IEnumerable<Person> Clusters(RandomStream random)
    {
        for (var cluster = 0; ; cluster++)
        {
            var shared = random.NextNormal();
            var noise = 0.5 * random.NextNormal();
            var arm = Bernoulli(random, 0.5 * shared);
            for (var member = 0; member < 30 + 10 * (cluster % 5); member++)
            {
                double[] x = [shared, .. Draws(4, random.NextNormal)];
                var control = Prognosis(x) + noise + random.NextNormal();
                yield return new Person(x, arm, [control, control + 0.5]) { Cluster = cluster };
            }
        }
    }
}
