using System.Globalization;
using CounterfactualDensity.Inference;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>
/// An estimand at one value of the <c>term</c> column, such as one quantile. Each function takes an arm.
/// </summary>
internal sealed record EstimandTerm(string Text, Func<int, Summary> Estimate)
{
    /// <summary>Whether the arm has a row for it at all.</summary>
    public Func<int, bool> Applies { get; init; } = _ => true;

    public static string TextOf(double value) =>
        double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture)
        : value > 0 ? "inf"
        : "-inf";
}
