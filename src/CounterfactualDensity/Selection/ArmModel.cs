using CounterfactualDensity.Inference;

namespace CounterfactualDensity.Selection;

/// <summary>The model chosen for one arm, or the aggregate of its candidates.</summary>
/// <param name="Name">The chosen candidate's, or aggregate/convex or aggregate/linear. Empty after a failure.</param>
/// <param name="Failure">Why no candidate could be used, or null.</param>
/// <param name="Candidates">In the order given.</param>
internal sealed record ArmModel(
    string Name,
    string? Caution,
    string? Failure,
    IReadOnlyList<CandidateResult> Candidates,
    FittedDensity? Curve
)
{
    public bool HadAlternatives => Candidates.Count > 1;

    /// <inheritdoc cref="FittedDensity.Resolution"/>
    public double Resolution => Curve?.Resolution ?? throw new InvalidOperationException(Failure);

    /// <summary>
    /// The density on the unit scale, times the probability of the continuous part. It is never negative.
    /// </summary>
    public Linearised DensityAt(double u) => DensityAt([u])[0];

    /// <summary>As <see cref="DensityAt(double)"/>, and faster for a whole grid.</summary>
    public Linearised[] DensityAt(double[] points) => Curve?.At(points) ?? throw new InvalidOperationException(Failure);
}
