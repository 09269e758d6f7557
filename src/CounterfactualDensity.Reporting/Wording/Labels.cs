using System.Globalization;
using CounterfactualDensity.Distances;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Reporting.Wording;

/// <summary>What things are called for a reader.</summary>
internal static class Labels
{
    public static string Status(ResultStatus status) =>
        status switch
        {
            ResultStatus.Ok => "ok",
            ResultStatus.Caution => "caution",
            ResultStatus.Suppressed => "suppressed",
            _ => "failed",
        };

    public static string Kind(TaskKind kind) => kind.ToString().ToLowerInvariant();

    public static string Level(double level) => (level * 100).ToString("0.###", CultureInfo.InvariantCulture) + "%";

    public static string Distance(string term) => KnownDistances.Find(term)?.Label ?? term;

    /// <summary>The quantity that a row estimates, whether for one arm or as a difference.</summary>
    public static string Quantity(EstimateRow row) =>
        row.Estimand switch
        {
            Estimands.Mean or Estimands.MeanDifference => "Mean",
            Estimands.Quantile or Estimands.QuantileDifference => row.Term == "0.5" ? "Median" : "Quantile " + row.Term,
            Estimands.Atom or Estimands.AtomDifference => "Probability of exactly " + row.Term,
            Estimands.Probability or Estimands.ProbabilityDifference => "Probability of " + row.Term,
            Estimands.OutsideRange => $"Probability {row.Term} the density's range",
            Estimands.Distance => Distance(row.Term),
            Estimands.EqualityTest => "Test of equal distributions",
            Estimands.HeterogeneityTest => "Test that the mean difference is the same across " + row.Term,
            Estimands.DensityHeterogeneityTest => "Test that the difference in distribution is the same across "
                + row.Term,
            _ => $"{Sentence(row.Estimand)} {row.Term}".TrimEnd(),
        };

    /// <summary>effective_sample_size becomes "Effective sample size".</summary>
    public static string Sentence(string name) =>
        name.Length == 0 ? name : char.ToUpperInvariant(name[0]) + name[1..].Replace('_', ' ');

    public static string List(IReadOnlyList<string> items) =>
        items.Count < 2 ? string.Concat(items) : $"{string.Join(", ", items.Take(items.Count - 1))} and {items[^1]}";

    public static string Count(long count, string one, string many) =>
        $"{NumberText.Whole(count)} {(count == 1 ? one : many)}";
}
