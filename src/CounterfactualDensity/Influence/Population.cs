namespace CounterfactualDensity.Influence;

/// <summary>
/// A target population, as a tilt t of the covariates' law that depends on the propensities (Li, Morgan and
/// Zaslavsky 2018). A row's weight in it is w = t + sum over arms b of dt/dpi_b (1(A = b) - pi_b), whose second term
/// allows for the propensities being fitted.
/// </summary>
/// <param name="Arm">The arm whose people <see cref="TargetPopulation.Treated"/> means.</param>
/// <param name="ArmRows">That arm's rows, in the whole study.</param>
internal sealed record Population(TargetPopulation Kind, int Arm = 0, int ArmRows = int.MaxValue)
{
    private readonly double _leastChance = 5 / (Math.Sqrt(ArmRows) * Math.Log(ArmRows));

    public static Population All { get; } = new(TargetPopulation.All);

    /// <summary>
    /// The chance of each arm that a trimmed row must pass: 0.1 with two arms (Crump et al. 2009), and the same part of
    /// an equal share with more (Yoshida et al. 2019).
    /// </summary>
    public static double TrimmingLimit(int arms) => 0.2 / arms;

    /// <summary>Whether it is the people in this arm, whose outcomes under it need no adjustment.</summary>
    public bool IsArm(int arm) => Kind == TargetPopulation.Treated && arm == Arm;

    /// <summary>
    /// A least pi / t for the arms that stand in for the treated. They may be few in a large study, and then one row
    /// could outweigh most of them. This is the bound of Gruber et al. (2022), 5 / (sqrt(n) log n), for n treated. It
    /// falls below 0.01 from about 3,700, so its bias vanishes as they grow.
    /// </summary>
    public double LeastChance(int arm) => Kind == TargetPopulation.Treated && arm != Arm ? _leastChance : 0;

    /// <summary>t, from 0 to 1. A row with none is no part of the analysis.</summary>
    /// <param name="propensity">[Arms].</param>
    public double Tilt(ReadOnlySpan<double> propensity)
    {
        switch (Kind)
        {
            case TargetPopulation.Treated:
                return propensity[Arm];
            case TargetPopulation.Overlap:
                var inverses = 0.0;
                foreach (var chance in propensity)
                    inverses += 1 / chance;
                return 1 / inverses;
            case TargetPopulation.Trimmed:
                var least = 1.0;
                foreach (var chance in propensity)
                    least = Math.Min(least, chance);
                return least > TrimmingLimit(propensity.Length) ? 1 : 0;
            default:
                return 1;
        }
    }

    /// <summary>w, for a row in this arm. The fitted set of a trimmed population is taken as given.</summary>
    public double Weight(double tilt, int arm, double ownPropensity, bool isPropensityKnown) =>
        Kind switch
        {
            TargetPopulation.Treated => arm == Arm ? 1 : 0,
            TargetPopulation.Overlap when !isPropensityKnown => tilt * tilt / (ownPropensity * ownPropensity),
            _ => tilt,
        };

    /// <summary>Among the population's people with this propensity of an arm, the share who are in another.</summary>
    public double ShareOutside(int arm, double propensity) =>
        Kind != TargetPopulation.Treated ? 1 - propensity
        : arm == Arm ? 0
        : 1;
}
