using CounterfactualDensity.Influence;

namespace CounterfactualDensity.Diagnostics;

/// <summary>
/// The balance of the predicted outcome (Stuart, Lee and Leacy 2013): how far its weighted mean in an arm lies from its
/// mean over the population.
/// Every covariate can be balanced while their sum is not. The gap is what the weights leave to the
/// outcome model alone, so it is measured in the standard errors that the arm adds to a difference.
/// </summary>
internal static class OutcomeBalance
{
    public const string Name = "outcome_balance";

    // An outcome model that is a fifth wrong about a gap of this size leaves half a standard error.
    private const double Limit = 2.5;

    // A chance gap is already in the standard error, so it is allowed for. Where the arms clearly differed before
    // weighting, the propensity was fitted to that difference and took up most of the chance with it.
    private const double ChanceAllowance = 2.5;
    private const double ChanceAllowanceIfConfounded = 1;
    private const double ClearDifference = 4;

    /// <summary>Nothing where the arm has no outcomes, or they never vary.</summary>
    public static Check? Of(DiagnosticSums total, int arm)
    {
        var error = Math.Sqrt(total[arm, ArmSum.SquaredResidual]);
        if (!(error > 1e-6 * Math.Sqrt(total[arm, ArmSum.SquaredInverse])))
            return null;

        // With P a unit's sum of (v - p) m and Q its sum of v - p, the gap is the sum of P - mean Q.
        var mean = total[arm, ArmSum.Predicted] / total.Population;
        var gap = total[arm, ArmSum.Gap] - mean * (total[arm, ArmSum.Inverse] - total.Population);
        var variance =
            total[arm, ArmSum.SquaredGap]
            - 2 * mean * total[arm, ArmSum.GapTimesExcess]
            + mean * mean * total[arm, ArmSum.SquaredExcess];
        var chance = Math.Sqrt(Math.Max(variance, 0));
        var allowance = IsConfounded(total, arm, mean) ? ChanceAllowanceIfConfounded : ChanceAllowance;
        var threshold = double.Hypot(Limit, allowance * chance / error);
        var caution =
            Math.Abs(gap / error) > threshold
                ? "Confounding may be left: after weighting, the arms still differ in their predicted outcome, "
                    + "so the estimate rests on the outcome model being right."
                : null;
        return new Check(arm, Name, "", gap / error, threshold, caution);
    }

    // Whether the arm's observed rows differ from the population in their predicted outcome, before weighting.
    private static bool IsConfounded(DiagnosticSums total, int arm, double mean)
    {
        var observed = total[arm, ArmSum.ObservedWeight];
        var share = observed / total.Weight;
        var spread = total[arm, ArmSum.SquaredPredicted] / total.Population - mean * mean;
        var variance = spread * (1 - share) / share * total.SquaredWeight / (total.Weight * total.Weight);
        variance += spread * total.TiltNoise;
        var difference = total[arm, ArmSum.ObservedPredicted] / observed - mean;
        return difference * difference > ClearDifference * ClearDifference * variance;
    }
}
