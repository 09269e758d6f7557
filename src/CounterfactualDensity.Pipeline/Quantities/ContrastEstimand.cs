using CounterfactualDensity.Pipeline.Planning;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>How an arm's quantity is set against the reference's.</summary>
/// <param name="Name">The end of the estimand's name.</param>
/// <param name="Words">For a reader.</param>
/// <param name="NullValue">Its value when the two are equal.</param>
internal sealed record ContrastKind(string Name, string Words, double NullValue)
{
    public static ContrastKind Difference { get; } = new("difference", "difference", 0);

    public static ContrastKind Ratio { get; } = new("ratio", "ratio", 1);

    public static ContrastKind OddsRatio { get; } = new("odds_ratio", "odds ratio", 1);
}

/// <summary>An arm's quantity against the reference's. Tables show it beside the arms' rows of the same term.</summary>
internal abstract record ContrastEstimand(ArmEstimand OfArm, ContrastKind Kind, string? OwnName = null)
    : Estimand(OwnName ?? $"{OfArm.Name}_{Kind.Name}")
{
    public override double? NullValue => Kind.NullValue;

    public override bool MayBeUndefined => Kind != ContrastKind.Difference;

    /// <summary>A difference goes without saying.</summary>
    public override string Label(string term) => Kind == ContrastKind.Difference ? OfArm.Label(term) : FullLabel(term);

    public string FullLabel(string term) => OwnName is null ? $"{OfArm.Label(term)}, {Kind.Words}" : Label(term);

    /// <summary>With one arm's own figure, a contrast gives the other's.</summary>
    public override Exposure Reveals(OutcomePlan outcome, string term) => OfArm.Reveals(outcome, term);

    /// <summary>Each estimates an arm against <see cref="ArmLaws.Reference"/>.</summary>
    public abstract IEnumerable<EstimandTerm> Terms(ArmLaws laws);
}
