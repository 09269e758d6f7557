using MathNet.Numerics.Distributions;

namespace CounterfactualDensity.Validation.Questions;

/// <summary>A design's truths, as averages over an even spread of covariates (Halton 1960).</summary>
internal sealed class TruePopulations(LatentDesign design)
{
    /// <summary>The arm whose people are the treated.</summary>
    public const int Treated = 1;

    private const int Count = 20_000;
    private static readonly int[] Primes = [2, 3, 5, 7, 11];

    private readonly double[][] _centres =
    [
        .. Enumerable.Range(0, design.Arms).Select(arm => Array.ConvertAll(People, x => design.Centre(x, arm))),
    ];

    /// <summary>[person][covariate]. Any long run of them is evenly spread too.</summary>
    public static double[][] People { get; } =
    [
        .. Enumerable
            .Range(1, Count)
            .Select(index => Array.ConvertAll(Primes, prime => Normal.InvCDF(0, 1, Mirrored(index, prime)))),
    ];

    /// <summary>How much someone with these propensities counts. It shares no code with the product's.</summary>
    public static double Tilt(TargetPopulation kind, double[] chances) =>
        kind switch
        {
            TargetPopulation.Treated => chances[Treated],
            TargetPopulation.Overlap => 1 / chances.Sum(chance => 1 / chance),
            TargetPopulation.Trimmed => chances.Min() > 0.2 / chances.Length ? 1 : 0,
            _ => 1,
        };

    public static string NameOf(TargetPopulation kind) => $"`{kind.ToString().ToLowerInvariant()}`";

    /// <summary>By arm, for the population that the true propensities define.</summary>
    public LatentLaw[] Laws(TargetPopulation kind) => Laws(kind, Array.ConvertAll(People, design.Chances));

    /// <param name="chances">The propensities of the <see cref="People"/>: [person][arm].</param>
    public LatentLaw[] Laws(TargetPopulation kind, double[][] chances)
    {
        var tilts = Array.ConvertAll(chances, own => Tilt(kind, own));
        return [.. _centres.Select((centres, arm) => new LatentLaw(centres, tilts, LatentDesign.Spread(arm)))];
    }

    // The digits of the index, mirrored about the point.
    private static double Mirrored(int index, int radix) =>
        index == 0 ? 0 : (index % radix + Mirrored(index / radix, radix)) / radix;
}
