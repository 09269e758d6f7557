namespace CounterfactualDensity.Influence;

/// <summary>How much a row counts in a score, apart from its sampling weight.</summary>
/// <param name="Tilt">See <see cref="Influence.Population.Tilt"/>.</param>
/// <param name="Population">Its weight w in the target population. The estimate is sum of psi over sum of w.</param>
/// <param name="Residual">The factor on h(Y) - mu in its own arm, such as t / pi. Zero without an outcome.</param>
internal readonly record struct ScoreWeights(double Tilt, double Population, double Residual);

/// <summary>
/// The uncentred influence function psi of the feature means. The sums, and everything after them, hold for any score,
/// so another kind of coarsening is another implementation.
/// </summary>
internal interface IScore
{
    Population Population { get; }

    /// <summary>The least chance of being observed in this arm by which the score divides for this row.</summary>
    double Floor(HeldOutBlock block, int row, int arm, double tilt);

    /// <param name="psi">Receives the row's score: [Arms * Features].</param>
    ScoreWeights Evaluate(HeldOutBlock block, int row, Span<double> psi);
}
