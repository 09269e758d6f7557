using CounterfactualDensity.Distances;

namespace CounterfactualDensity.Selection;

internal enum SelectionRule
{
    OneSE,
    Minimum,
    Convex,
    Linear,
}

/// <param name="Distance">The distance under which candidates are scored.</param>
/// <param name="Nested">
/// The paper's Steps 1 to 4: candidates are fitted on one half and scored on the other, each with its own nuisances.
/// </param>
internal sealed record SelectionSettings(SelectionRule Rule, Distance Distance, bool Nested = false)
{
    public static SelectionSettings Default { get; } = new(SelectionRule.OneSE, KnownDistances.L2);
}
