using CounterfactualDensity.Numerics;
using static CounterfactualDensity.Validation.Stress.StressDesign;

namespace CounterfactualDensity.Validation.Stress;

/// <summary>Designs in which no confounder matters alone and all matter together, as in a registry.</summary>
internal static class WeakConfounders
{
    /// <summary>The outcome is linear in the covariates, with standard normal noise and no effect.</summary>
    public static IReadOnlyList<StressDesign> Linear { get; } =
    [
        Null("dense", 1000, Dense),
        Null("sparse", 700, Sparse),
        Null("codes", 5000, new Codes("codes", 200, (0.01, 0.2), 0.2, 0.12).Linear),
        Null("frailty", 5000, Frailty()),
        Practices("practices", 200),
        Null("claims", 20_000, new Codes("claims", 2000, (0.001, 0.1), 0.114, 0.068).Linear) with
        {
            Replications = 30,
        },
    ];

    /// <summary>The codes act in other ways, or there are more of them.</summary>
    public static IReadOnlyList<StressDesign> Varied { get; } =
    [.. Variations().Select(design => design with { Replications = Math.Min(design.Replications, 100) })];

    private static StressDesign Null(string name, int rows, Func<RandomStream, Person> draw) =>
        Of(name, rows, draw) with
        {
            HasNoEffect = true,
            DifferencesOnly = true,
        };

    private static Person Unaffected(double[] x, int arm, double y) => new(x, arm, [y, y]);

    private static Person Dense(RandomStream random)
    {
        var x = Draws(30, random.NextNormal);
        return Unaffected(x, Bernoulli(random, 0.15 * x.Sum()), 0.12 * x.Sum() + random.NextNormal());
    }

    private static Person Sparse(RandomStream random)
    {
        var x = Draws(200, () => random.NextUniform() < 0.05 ? 1 : 0);
        var burden = x.Take(100).Sum() - 5;
        return Unaffected(x, Bernoulli(random, 0.35 * burden), 0.4 * burden + random.NextNormal());
    }

    private static Func<RandomStream, Person> Frailty()
    {
        var constants = new RandomStream(0, "frailty");
        var logits = Draws(200, () => -4.5 + 3 * constants.NextUniform());
        var onArm = Draws(200, () => Math.Abs(0.09 * constants.NextNormal()));
        var onOutcome = Draws(200, () => Math.Abs(0.06 * constants.NextNormal()));
        var centre = Draws(5000, () => VectorMath.Dot(onArm, CodesOf(constants))).Average();
        return random =>
        {
            var x = CodesOf(random);
            var arm = Bernoulli(random, VectorMath.Dot(onArm, x) - centre - 0.5);
            return Unaffected(x, arm, VectorMath.Dot(onOutcome, x) + random.NextNormal());
        };

        double[] CodesOf(RandomStream random)
        {
            var frailty = 0.7 * random.NextNormal();
            return Array.ConvertAll(logits, logit => (double)Bernoulli(random, logit + frailty));
        }
    }

    private static StressDesign Practices(string name, int practices)
    {
        var effects = Draws(practices, new RandomStream(0, name).NextNormal);
        return new StressDesign(name, 10 * practices, random => Enumerable
                .Range(0, int.MaxValue)
                .Select(row =>
                {
                    var effect = effects[row % practices];
                    return Unaffected([row % practices], Bernoulli(random, 0.8 * effect), effect + random.NextNormal());
                })) { Categorical = [0], HasNoEffect = true };
    }

    private static StressDesign[] Variations()
    {
        var codes = new Codes("varied", 100, (0.02, 0.25), 0.3, 0.2);
        return
        [
            Null("codes-binary", 3000, random => codes.Draw(random, risk => Bernoulli(random, 1.5 * risk - 1.5))),
            Null("codes-spread", 3000, random =>
                codes.Draw(random, risk => Math.Exp(0.6 * risk) * random.NextNormal())
            ),
            Null("codes-cost", 3000, random => codes.Draw(random, risk => Cost(random, risk))),
            Of("codes-missing", 3000, random =>
            {
                var person = codes.Linear(random);
                var leaves = Bernoulli(random, (2 * person.Arm - 1) * codes.ArmLogit(person.X) - 1);
                return person with { IsObserved = leaves == 0 };
            }) with
            {
                HasNoEffect = true,
            },
            Of("codes-modified", 3000, random =>
            {
                var person = codes.Linear(random);
                var control = person.Outcomes[0];
                return person with { Outcomes = [control, control + 0.5 + codes.Risk(person.X)] };
            }),
            Null("codes-wide", 800, new Codes("wide", 1000, (0.005, 0.05), 0.15, 0.1).Linear),
            Practices("practices-5k", 5000) with
            {
                Replications = 30,
            },
        ];

        static double Cost(RandomStream random, double risk) =>
            Bernoulli(random, 0.7 + risk) * Math.Exp(6 + 0.6 * risk + 0.8 * random.NextNormal());
    }

    /// <summary>
    /// Independent codes, each of which raises both the chance of treatment and the outcome a little.
    /// </summary>
    private sealed class Codes
    {
        private readonly double[] _prevalence;
        private readonly double[] _onArm;
        private readonly double[] _onOutcome;

        public Codes(string name, int count, (double Low, double High) prevalence, double onArm, double onOutcome)
        {
            var constants = new RandomStream(0, name);
            var ratio = prevalence.High / prevalence.Low;
            _prevalence = Draws(count, () => prevalence.Low * Math.Pow(ratio, constants.NextUniform()));
            _onArm = Draws(count, () => Math.Abs(onArm * constants.NextNormal()));
            _onOutcome = Draws(count, () => Math.Abs(onOutcome * constants.NextNormal()));
        }

        public double ArmLogit(double[] x) => VectorMath.Dot(_onArm, x) - VectorMath.Dot(_onArm, _prevalence);

        public double Risk(double[] x) => VectorMath.Dot(_onOutcome, x) - VectorMath.Dot(_onOutcome, _prevalence);

        public Person Linear(RandomStream random) => Draw(random, risk => risk + random.NextNormal());

        public Person Draw(RandomStream random, Func<double, double> outcome)
        {
            var x = Array.ConvertAll(_prevalence, share => random.NextUniform() < share ? 1.0 : 0);
            return Unaffected(x, Bernoulli(random, ArmLogit(x) - 0.5), outcome(Risk(x)));
        }
    }
}
