namespace CounterfactualDensity.Validation.Estimands;

/// <summary>Estimands that are scored together and share a table in the docs.</summary>
internal sealed record EstimandGroup(string Name, Func<Replication, IEnumerable<Verdict>> Score)
{
    public static IReadOnlyList<EstimandGroup> All { get; } =
    [
        new("summaries", SummaryEstimands.Score),
        new("effects", EffectEstimands.Score),
        new("bands", ModelEstimands.Bands),
        new("projections", ModelEstimands.Projections),
    ];
}
