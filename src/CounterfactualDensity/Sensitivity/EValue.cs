using CounterfactualDensity.Inference;

namespace CounterfactualDensity.Sensitivity;

/// <summary>
/// The least risk ratio that a hidden confounder must have with both the treatment and the outcome to explain a risk
/// ratio away (VanderWeele and Ding 2017): r + sqrt(r (r - 1)), with a ratio below 1 inverted.
/// </summary>
internal static class EValue
{
    public static double Of(double ratio)
    {
        var away = Math.Max(ratio, 1 / ratio);
        return away + Math.Sqrt(away * (away - 1));
    }

    public static Estimate OfEstimate(Estimate ratio) => Evidence.Point(Of(ratio.Value)).WithCaution(ratio.Caution);

    /// <summary>For the limit nearer 1. It is 1 if the interval holds 1.</summary>
    public static Estimate OfLimit(Estimate ratio) =>
        Evidence.Point(Of(Math.Min(Math.Max(1, ratio.Lower), ratio.Upper))).WithCaution(ratio.Caution);
}
