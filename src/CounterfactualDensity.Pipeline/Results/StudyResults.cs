using CounterfactualDensity.Pipeline.Quantities;

namespace CounterfactualDensity.Pipeline.Results;

internal enum ResultStatus
{
    Ok,
    Caution,
    Suppressed,
    Failed,
}

/// <summary>
/// Everything that a study found: the content of results.json. A number that does not apply or is suppressed is null,
/// and no number is NaN or infinite. Nothing here varies between runs of one study.
/// </summary>
/// <param name="Arms">The treatment's levels as the data spells them, in rising order.</param>
/// <param name="Analyses">By outcome, then subgroup, starting with "all".</param>
/// <param name="Notices">
/// What the reader should know about the data as a whole, such as rows that were left out.
/// </param>
internal sealed record StudyResults(
    string Name,
    double Level,
    string Treatment,
    IReadOnlyList<string> Arms,
    string Reference,
    long Rows,
    IReadOnlyList<OutcomeSummary> Outcomes,
    IReadOnlyList<AnalysisResult> Analyses,
    IReadOnlyList<string> Notices
)
{
    public const int CurrentFormatVersion = 1;

    public int FormatVersion { get; init; } = CurrentFormatVersion;

    /// <summary>Whom the estimates describe: all, treated, overlap or trimmed.</summary>
    public string Population { get; init; } = "all";

    /// <summary>For the treated, their arm. Otherwise empty.</summary>
    public string PopulationArm { get; init; } = "";

    /// <summary>Null in the results of version 0.1.0.</summary>
    public DataProfile? Profile { get; init; }

    /// <summary>From the rows read to the rows analysed. Null in the results of a version without it.</summary>
    public IReadOnlyList<FlowStep>? Flow { get; init; }

    /// <summary>Null there too, and where the study has no covariates or an arm has too few rows.</summary>
    public CovariateTable? Covariates { get; init; }

    /// <summary>
    /// Whether something that the study asked for is missing. A candidate that lost by failing to fit is not.
    /// </summary>
    public bool HasFailures() => Analyses.SelectMany(analysis => analysis.Estimates).Any(IsFailure);

    public static bool IsFailure(EstimateRow row) =>
        row.Status == ResultStatus.Failed && row.Estimand != Estimands.Risk && row.Estimand != Estimands.ModelDistance;
}

/// <param name="Transform">none, log or asinh.</param>
/// <param name="Low">
/// With <paramref name="High"/>, the range that the density covers and that is rescaled to [0, 1].
/// </param>
/// <param name="Knee">For asinh, the s of asinh(y / s).</param>
internal sealed record OutcomeSummary(
    string Name,
    string Transform,
    double? Low,
    double? High,
    double? Knee,
    IReadOnlyList<double> Atoms,
    bool HasDensity
)
{
    /// <summary>Null unless it is a time to an event.</summary>
    public double? Horizon { get; init; }
}
