using CounterfactualDensity.Numerics;
using static CounterfactualDensity.Validation.Stress.StressDesign;

namespace CounterfactualDensity.Validation.Events;

/// <summary>In each of these, the covariates drive the treatment, the event and the censoring.</summary>
internal static class EventDesigns
{
    private const int CodeCount = 200;
    private const int ClusterSize = 20;
    private const int YearsOfEntry = 10;

    // Each code's prevalence, and its effects on the treatment, the event and the censoring, which go together.
    private static readonly (double Share, double Treatment, double Event, double Censoring)[] CodeEffects =
        DrawCodeEffects();

    public static EventDesign Dependent { get; } = new("dependent", 3000, Each(random => Frail(random, -0.4)));

    public static EventDesign Crossing { get; } = new("crossing", 2000, Each(WithCrossingHazards));

    public static EventDesign Competing { get; } = new("competing", 2000, Each(WithCompetingEvent));

    public static EventDesign Rare { get; } = new("rare", 5000, Each(InWholeMonths)) { Horizon = 60, HasTies = true };

    public static EventDesign Large { get; } = new("large", 20_000, Each(WithBendsAndProducts));

    public static EventDesign Codes { get; } = new("codes", 5000, Each(WithCodes)) { Replications = 200 };

    public static EventDesign Entry { get; } =
        new("entry", 3000, Each(random => ByEntry(random, Math.Floor))) { Replications = 200 };

    public static EventDesign EntryDate { get; } =
        new("entry-date", 10_000, Each(random => ByEntry(random, date => date))) { Replications = 100 };

    public static EventDesign Survey { get; } = new("survey", 3000, InClusters) { Replications = 200, IsSurvey = true };

    public static EventDesign NoEffect { get; } =
        new("no-effect", 2000, Each(random => Frail(random, 0))) { HasNoEffect = true };

    public static EventDesign[] All =>
        [Dependent, Crossing, Competing, Rare, Large, Codes, Entry, EntryDate, Survey, NoEffect];

    // The frail are the first to leave, so those who stay look too healthy.
    private static Patient Frail(RandomStream random, double effect)
    {
        var x = Covariates(random);
        var arm = Treat(random, x);
        var frailty = 0.9 * x[0] + 0.6 * x[1] + 0.5 * x[5];
        var censoring = Weibull(random, -1.8 + 0.8 * frailty + 0.2 * arm, 1);
        return new Patient(x, arm, Fates(own => Weibull(random, -2.4 + frailty + effect * own, 1.3)), censoring);
    }

    // Log-normal times. Treatment and two covariates change the spread, so their hazard ratios reverse with time.
    private static Patient WithCrossingHazards(RandomStream random)
    {
        var x = Covariates(random);
        var arm = Treat(random, x);
        var censoring = Weibull(random, -2 + 0.4 * x[0] - 0.4 * x[1] + 0.3 * arm, 1.2);
        return new Patient(x, arm, Fates(Time), censoring);

        double Time(int own)
        {
            var spread = Math.Exp(-0.4 + 0.6 * own + 0.35 * Math.Tanh(x[1]) + 0.3 * x[5]);
            return Math.Exp(1.1 + 0.2 * own - (0.5 - 0.2 * own) * x[0] + 0.3 * x[2] + spread * random.NextNormal());
        }
    }

    private static Patient WithCompetingEvent(RandomStream random)
    {
        var x = Covariates(random);
        var arm = Treat(random, x);
        var censoring = Weibull(random, -1.9 + 0.5 * x[0] + 0.3 * x[2], 1);
        return new Patient(x, arm, [First(0), First(1)], censoring);

        Fate First(int own)
        {
            var time = Weibull(random, -2.2 + 0.7 * x[0] - 0.4 * x[1] - 0.4 * own, 1);
            var other = Weibull(random, -3 + 0.4 * x[0] + 0.7 * x[2] + 0.5 * x[5] + 0.4 * own, 1.4);
            return time < other ? new Fate(time) : new Fate(other, 2);
        }
    }

    private static Patient InWholeMonths(RandomStream random)
    {
        var x = Covariates(random);
        var arm = Treat(random, x);
        var censoring = Months(-2 + 0.4 * x[0] + 0.3 * x[5]);
        return new Patient(x, arm, Fates(own => Months(-5.1 + 0.7 * x[0] - 0.4 * x[1] - 0.4 * own)), censoring);

        double Months(double logRate) => Math.Ceiling(12 * Weibull(random, logRate, 1));
    }

    // No model that is linear in the covariates is right for any of the three.
    private static Patient WithBendsAndProducts(RandomStream random)
    {
        var x = Covariates(random);
        var bend = Math.Abs(x[2]) - 0.8;
        var product = Math.Tanh(x[0] * x[1]);
        var step = x[3] > 0.5 ? 1 : 0;
        var arm = Bernoulli(random, -0.4 + 0.5 * x[0] + 0.6 * bend + 0.5 * product + 0.5 * step);
        var censoring = Weibull(random, -2.1 + 0.4 * x[0] + 0.5 * bend + 0.4 * product + 0.3 * arm, 1);
        var risk = -2.5 + 0.6 * x[0] + 0.7 * bend + 0.6 * product + 0.5 * step;
        var fates = Fates(own => Weibull(random, risk - own * (0.3 + 0.2 * x[1]), 1.1 + 0.3 * x[5]));
        return new Patient(x, arm, fates, censoring);
    }

    private static Patient WithCodes(RandomStream random)
    {
        var x = new double[1 + CodeCount];
        x[0] = random.NextNormal();
        var treatment = -0.2 + 0.3 * x[0];
        var risk = -2.2 + 0.4 * x[0];
        var leaving = -2 + 0.2 * x[0];
        foreach (var (code, effects) in CodeEffects.Index())
        {
            x[1 + code] = random.NextUniform() < effects.Share ? 1 : 0;
            var centred = x[1 + code] - effects.Share;
            treatment += centred * effects.Treatment;
            risk += centred * effects.Event;
            leaving += centred * effects.Censoring;
        }

        var fates = Fates(own => Weibull(random, risk - 0.3 * own, 1.1));
        return new Patient(x, Bernoulli(random, treatment), fates, Weibull(random, leaving, 1));
    }

    // Follow-up closes on one day, so nobody who enters in the last four years can be followed to the horizon.
    private static Patient ByEntry(RandomStream random, Func<double, double> recorded)
    {
        var x = Covariates(random);
        var entry = YearsOfEntry * random.NextUniform();
        x[4] = 2010 + recorded(entry);
        var arm = Bernoulli(random, -0.2 + 0.5 * x[0] - 0.3 * x[1] + 1.5 * (x[4] - 2014.5) / YearsOfEntry);
        var censoring = Math.Min(YearsOfEntry + 1 - entry, Weibull(random, -3 + 0.3 * x[0], 1));
        var risk = -2.3 + 0.7 * x[0] + 0.4 * x[1] - 0.6 * (recorded(entry) / YearsOfEntry - 0.45);
        return new Patient(x, arm, Fates(own => Weibull(random, risk - 0.4 * own, 1.1)), censoring);
    }

    // Sampling depends on the arm and a covariate. A cluster shares part of a covariate, and a frailty in each arm.
    private static IEnumerable<Patient> InClusters(RandomStream random)
    {
        for (var cluster = 0; ; cluster++)
        {
            var shared = Draws(3, random.NextNormal);
            for (var member = 0; member < ClusterSize; member++)
            {
                var x = Covariates(random);
                x[0] = 0.45 * shared[2] + 0.9 * x[0];
                var arm = Treat(random, x);
                var risk = -2.3 + 0.7 * x[0] + 0.4 * x[1];
                var fates = Fates(own => Weibull(random, risk + 0.4 * shared[own] - own * (0.3 + 0.3 * x[0]), 1.2));
                var censoring = Weibull(random, -2 + 0.4 * x[0] + 0.3 * x[1], 1);
                var sampled = 0.3 + (x[1] > 0 ? 0.4 : 0) + 0.3 * arm;
                if (random.NextUniform() < sampled)
                    yield return new Patient(x, arm, fates, censoring) { Cluster = cluster, Weight = 1 / sampled };
            }
        }
    }

    private static (double, double, double, double)[] DrawCodeEffects()
    {
        var random = new RandomStream(0, "codes");
        return [.. Enumerable.Range(0, CodeCount).Select(_ => Effects(0.1 + 0.12 * random.NextNormal()))];

        (double, double, double, double) Effects(double common) =>
            (0.02 + 0.13 * random.NextUniform(), Near(common), Near(common), Near(0.7 * common));

        double Near(double common) => common + 0.06 * random.NextNormal();
    }

    // Five standard normals and a flag.
    private static double[] Covariates(RandomStream random) => [.. Draws(5, random.NextNormal), random.NextIndex(2)];

    private static int Treat(RandomStream random, double[] x) =>
        Bernoulli(random, -0.3 + 0.6 * x[0] - 0.3 * x[1] + 0.4 * x[5]);

    private static Fate[] Fates(Func<int, double> time) => [new(time(0)), new(time(1))];

    // The cumulative hazard is exp(logRate) t^shape.
    private static double Weibull(RandomStream random, double logRate, double shape) =>
        Math.Pow(-Math.Log(1 - random.NextUniform()) * Math.Exp(-logRate), 1 / shape);

    private static Func<RandomStream, IEnumerable<Patient>> Each(Func<RandomStream, Patient> draw) =>
        random => Enumerable.Range(0, int.MaxValue).Select(_ => draw(random));
}
