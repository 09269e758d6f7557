using CounterfactualDensity.Inference;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Summaries;

/// <summary>Beyond the horizon, the time to an event is not known. A quantile there is not reached.</summary>
internal static class EventQuantiles
{
    private const string CutOff =
        "This quantile's interval runs past the horizon and is cut off there. The true limit lies further out.";

    public static Summary NotReached { get; } =
        new(Evidence.Missing("This quantile is not reached by the horizon."), double.NaN);

    /// <summary>Always, for an outcome that is no time to an event.</summary>
    public static bool Reaches(this DistributionFunction law, double probability) =>
        law.Fit.Grid.Timeline is not { } timeline || law.Inverse(probability) < timeline.Horizon;

    /// <param name="highest">The probability that gives the interval's upper limit.</param>
    public static string? Caution(DistributionFunction law, double highest) => law.Reaches(highest) ? null : CutOff;

    /// <summary>An event at the horizon is kept just below it, which no reader should see.</summary>
    public static Estimate Tidied(this Estimate quantile, OutcomeGrid grid) =>
        grid.Timeline is null
            ? quantile
            : quantile with
            {
                Value = Tidy(quantile.Value),
                Lower = Tidy(quantile.Lower),
                Upper = Tidy(quantile.Upper),
            };

    private static double Tidy(double time) => Math.CopySign(EventGrid.Tidy(Math.Abs(time)), time);
}
