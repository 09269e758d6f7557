namespace CounterfactualDensity.Validation.Estimands;

/// <summary>What became of one interval, band or test in one replication.</summary>
/// <param name="Estimand">The row of the table.</param>
/// <param name="Term">Which of the row's intervals, such as one arm's second coefficient.</param>
/// <param name="Hit">The interval holds the truth, or the test rejects. An estimate that failed is a miss.</param>
/// <param name="Error">(Estimate - truth) / standard error; NaN for a band or a test.</param>
internal sealed record Verdict(string Estimand, string Term, bool Hit, bool Caution, double Error = double.NaN)
{
    public static Verdict Of(string estimand, string term, Estimate estimate, double truth) =>
        new(
            estimand,
            term,
            estimate.Lower <= truth && truth <= estimate.Upper,
            estimate.Caution is not null,
            (estimate.Value - truth) / estimate.StandardError
        );
}
