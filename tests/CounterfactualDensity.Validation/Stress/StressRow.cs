using CounterfactualDensity.Validation.Estimands;

namespace CounterfactualDensity.Validation.Stress;

/// <summary>One row of a stress table: the findings of all replications of a design, or of several designs.</summary>
internal sealed record StressRow(string Name, IReadOnlyList<Finding> Findings, bool IsPooled = false)
{
    public static string[] Heading { get; } =
    [
        "Design",
        "Runs",
        "Mean difference: bias; covers",
        "Median difference: bias; covers",
        "Equality test rejects",
        "Cautioned",
        "`ok` estimates cover",
        "Ridge: bias; covers",
        "Standard error over ridge's",
    ];

    private IEnumerable<Finding> Intervals =>
        Findings.Where(finding => finding.Estimand is not (Finding.Ridge or Finding.EqualityTest));

    public string[] Cells() =>
        [
            Name,
            $"{Of(Finding.Ridge).Length}",
            BiasAndCoverage(Of(Finding.MeanDifference)),
            BiasAndCoverage(Of(Finding.MedianDifference)),
            Percent(Of(Finding.EqualityTest), test => test.Estimate.PValue < 1 - Replication.Level),
            Percent([.. Intervals], finding => finding.Estimate.Caution is not null),
            Percent([.. Intervals.Where(finding => finding.Estimate.Caution is null)], finding => finding.Covers),
            BiasAndCoverage(Of(Finding.Ridge)),
            ErrorRatio(),
        ];

    /// <summary>For work on the learners: every estimand, and how often each caution came.</summary>
    public IEnumerable<string> Detail()
    {
        foreach (
            var own in Findings.Where(finding => double.IsFinite(finding.Truth)).GroupBy(finding => finding.Estimand)
        )
        {
            var error = Math.Sqrt(own.Average(finding => Math.Pow(finding.Estimate.Value - finding.Truth, 2)));
            var trusted = Percent([.. own.Where(finding => finding.Estimate.Caution is null)], finding =>
                finding.Covers
            );
            yield return $"  {own.Key, -26} {BiasAndCoverage([.. own]), -12} ok {trusted, -5} rmse {error:G3} se {MeanError(own):G3}";
        }

        var sentences = Of(Finding.MeanDifference).SelectMany(finding => finding.Estimate.Caution?.Split(". ") ?? []);
        foreach (var (start, count) in sentences.CountBy(sentence => sentence[..Math.Min(sentence.Length, 16)]))
            yield return $"  {count} times: {start}";
    }

    private static double MeanError(IEnumerable<Finding> findings) =>
        findings.Select(finding => finding.Estimate.StandardError).Where(double.IsFinite).DefaultIfEmpty().Average();

    private static string Percent(Finding[] findings, Func<Finding, bool> counts) =>
        findings.Length == 0 ? "" : $"{100.0 * findings.Count(counts) / findings.Length:0.0}";

    private Finding[] Of(string estimand) => [.. Findings.Where(finding => finding.Estimand == estimand)];

    // The bias is the mean error over the mean standard error.
    private string BiasAndCoverage(Finding[] findings)
    {
        var coverage = Percent(findings, finding => finding.Covers);
        if (findings.Length == 0 || IsPooled || MeanError(findings) == 0)
            return coverage;
        var errors = findings.Select(finding => finding.Estimate.Value - finding.Truth).Where(double.IsFinite);
        return $"{Math.Round(errors.Average() / MeanError(findings), 2) + 0.0:0.00}; {coverage}";
    }

    // The plain method estimates the first contrast of each replication only.
    private string ErrorRatio()
    {
        var plain = Of(Finding.Ridge);
        var ours = Of(Finding.MeanDifference);
        var first = ours.Where((_, index) => index % (ours.Length / plain.Length) == 0);
        return IsPooled ? "" : $"{MeanError(first) / MeanError(plain):0.00}";
    }
}
