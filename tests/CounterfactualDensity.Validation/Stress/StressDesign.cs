using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Validation.Stress;

/// <summary>One simulated person.</summary>
/// <param name="Outcomes">The potential outcome under each arm.</param>
internal sealed record Person(double[] X, int Arm, double[] Outcomes)
{
    public bool IsObserved { get; init; } = true;

    public int? Cluster { get; init; }

    /// <summary>The sampling weight.</summary>
    public double? Weight { get; init; }
}

/// <summary>What an analyst would see of some people.</summary>
/// <param name="Covariates">[covariate][row].</param>
internal sealed record StressStudy(double[][] Covariates, int[] Arm, double[] Y, int[]? Cluster)
{
    public double[]? Weight { get; init; }
}

/// <summary>A study that is hard for the nuisance models or thin in data, with known potential outcomes.</summary>
/// <param name="People">Draws people without end.</param>
internal sealed record StressDesign(string Name, int Rows, Func<RandomStream, IEnumerable<Person>> People)
{
    private const int PopulationSize = 1_000_000;

    public int Replications { get; init; } = 200;

    /// <summary>The covariates that are categories.</summary>
    public int[] Categorical { get; init; } = [];

    /// <summary>Whether all arms have the same law, so that every difference is exactly zero.</summary>
    public bool HasNoEffect { get; init; }

    /// <summary>Whether only differences are scored, because a population large enough for more is too slow.</summary>
    public bool DifferencesOnly { get; init; }

    /// <summary>Independent people.</summary>
    public static StressDesign Of(string name, int rows, Func<RandomStream, Person> draw) =>
        new(name, rows, random => Enumerable.Range(0, int.MaxValue).Select(_ => draw(random)));

    public static int Bernoulli(RandomStream random, double logit) =>
        random.NextUniform() < 1 / (1 + Math.Exp(-logit)) ? 1 : 0;

    public static double[] Draws(int count, Func<double> draw) => [.. Enumerable.Range(0, count).Select(_ => draw())];

    public StressStudy Draw(long seed)
    {
        Person[] people = [.. People(new RandomStream(seed, "stress/" + Name)).Take(Rows)];
        return new StressStudy(
            [.. people[0].X.Select((_, column) => Array.ConvertAll(people, person => person.X[column]))],
            Array.ConvertAll(people, person => person.Arm),
            Array.ConvertAll(people, person => person.IsObserved ? person.Outcomes[person.Arm] : double.NaN),
            people[0].Cluster is null ? null : Array.ConvertAll(people, person => person.Cluster!.Value)
        )
        {
            Weight = people[0].Weight is null ? null : Array.ConvertAll(people, person => person.Weight!.Value),
        };
    }

    /// <summary>The potential outcomes of a million people, rising: [arm][person].</summary>
    public double[][] Population()
    {
        var people = People(new RandomStream(0, "population")).Take(PopulationSize);
        double[][] outcomes = [.. people.Select(person => person.Outcomes)];
        return [.. outcomes[0].Select((_, arm) => outcomes.Select(own => own[arm]).Order().ToArray())];
    }
}
