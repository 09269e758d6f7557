using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Inference;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>Cautions an estimate that would change if the values beyond a detection limit were known.</summary>
internal static class BeyondLimits
{
    public const string Caution =
        "It depends on values beyond a detection limit, which are not known and are counted at the limit.";

    public static Summary Cautioned(this Summary summary, bool depends) =>
        depends ? summary with { Estimate = summary.Estimate.WithCaution(Caution) } : summary;

    /// <summary>Whether a quantile's interval reaches a limit.</summary>
    public static bool Reach(this DetectionLimits limits, Estimate quantile) =>
        !(quantile.Lower > limits.Floor && quantile.Upper < limits.Ceiling);

    /// <summary>Whether an unknown value could lie on either side of a cut, which itself belongs below.</summary>
    public static bool Straddle(this DetectionLimits limits, double cut) =>
        double.IsFinite(cut) && (cut < limits.Floor || cut >= limits.Ceiling);
}
