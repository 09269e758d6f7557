namespace CounterfactualDensity.Distances;

internal static class Distance
{
    public static IDistance Of(DistanceSpec spec) =>
        spec.Kind switch
        {
            DistanceKind.L2 => new SquaredL2(),
            DistanceKind.KL => new KullbackLeibler(),
            DistanceKind.Chi2 => new ChiSquared(),
            DistanceKind.Hellinger => new SquaredHellinger(),
            DistanceKind.TV => new SmoothedTotalVariation(spec.Smoother, spec.T),
            _ => throw new ArgumentOutOfRangeException(nameof(spec), spec.Kind, "Unknown distance."),
        };
}
