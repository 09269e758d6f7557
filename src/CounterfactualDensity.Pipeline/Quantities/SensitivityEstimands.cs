using CounterfactualDensity.Influence;
using CounterfactualDensity.Pipeline.Planning;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>
/// A sharp bound on another estimand under hidden confounding. The term is the odds, after the other's term and an @
/// if it has one: 1.5, or 0.9@1.5.
/// </summary>
internal sealed record BoundEstimand(Estimand Of, Side Side)
    : Estimand($"{Of.Name}_{WordFor(Side)}", EstimandRole.Sensitivity)
{
    private const char Joint = '@';

    public static string TermOf(string bounded, double odds) =>
        (bounded.Length > 0 ? bounded + Joint : "") + EstimandTerm.TextOf(odds);

    /// <summary>The term of the estimate that is bounded.</summary>
    public static string BoundedTerm(string term) => term[..Math.Max(term.LastIndexOf(Joint), 0)];

    public static string OddsOf(string term) => term[(term.LastIndexOf(Joint) + 1)..];

    public override string Label(string term)
    {
        var bounded = (Of as ContrastEstimand)?.FullLabel(BoundedTerm(term)) ?? Of.Label(BoundedTerm(term));
        return $"{bounded}, {WordFor(Side)} bound at odds {OddsOf(term)}";
    }

    public override Exposure Reveals(OutcomePlan outcome, string term) => Of.Reveals(outcome, BoundedTerm(term));

    private static string WordFor(Side side) => side == Side.Low ? "low" : "high";
}

/// <summary>How much hidden confounding would undo a result: its estimate, or its limit nearer no effect.</summary>
internal sealed record Robustness(string Name, string Words) : Estimand(Name, EstimandRole.Sensitivity)
{
    public const string OfEstimate = "estimate";
    public const string OfLimit = "limit";

    public override bool MayBeUndefined => true;

    public override string Label(string term) => $"{Words} of the {term}";

    public override Exposure Reveals(OutcomePlan outcome, string term) => new Exposure.Mean();
}
