using System.Globalization;
using CounterfactualDensity.Pipeline.Quantities;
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

    public static string Arm(StudyResults study, string arm) => $"{study.Treatment} = {arm}";

    public static string Kind(TaskKind kind) => kind.ToString().ToLowerInvariant();

    public static string Level(double level) => (level * 100).ToString("0.###", CultureInfo.InvariantCulture) + "%";

    /// <summary>The quantity that a row estimates, whether for one arm or as a difference.</summary>
    public static string Quantity(EstimateRow row, OutcomeKind kind = OutcomeKind.Amount) =>
        row.Estimand.LabelFor(kind) ?? row.Estimand.Label(row.Term);

    /// <summary>effective_sample_size becomes "Effective sample size".</summary>
    public static string Sentence(string name) =>
        name.Length == 0 ? name : char.ToUpperInvariant(name[0]) + name[1..].Replace('_', ' ');

    public static string List(IReadOnlyList<string> items) =>
        items.Count < 2 ? string.Concat(items) : $"{string.Join(", ", items.Take(items.Count - 1))} and {items[^1]}";

    public static string Count(long count, string one, string many) =>
        $"{NumberText.Whole(count)} {(count == 1 ? one : many)}";
}
