namespace CounterfactualDensity.Distances;

internal enum TVSmoother
{
    Tanh,
    Erf,
}

/// <summary>A distance as a study names it. Only total variation, smoothed as y tanh(t y) or y erf(t y), uses the other two values.</summary>
internal sealed record DistanceSpec(
    DistanceKind Kind,
    TVSmoother Smoother = TVSmoother.Tanh,
    double T = DistanceSpec.DefaultT
)
{
    public const double DefaultT = 10;

    public static DistanceSpec L2 { get; } = new(DistanceKind.L2);

    /// <summary>l2, kl, chi2, hellinger or tv.</summary>
    public string Name() => Kind.ToString().ToLowerInvariant();
}
