using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Comparison;

/// <summary>
/// What changed between two runs. A cell that either run suppresses has no number here, from either run.
/// </summary>
/// <param name="Threshold">The shift, in standard errors, from which an estimate counts as moved.</param>
/// <param name="Settings">
/// Changes to arms, level, scales and chosen models, which bear on how the numbers compare.
/// </param>
/// <param name="Analyses">Those that came, went, or changed in rows or status.</param>
/// <param name="Estimates">Changed conclusions first, then by falling shift.</param>
/// <param name="Drifted">The number of estimates that changed by less than the threshold.</param>
/// <param name="Unchanged">The number of estimates that are the same, with their intervals and p-values.</param>
internal sealed record StudyComparison(
    long RowsBefore,
    long RowsAfter,
    double Threshold,
    IReadOnlyList<string> Settings,
    IReadOnlyList<AnalysisChange> Analyses,
    IReadOnlyList<EstimateChange> Estimates,
    int Drifted,
    int Unchanged,
    IReadOnlyList<Caution> NewCautions,
    IReadOnlyList<Caution> ClearedCautions,
    IReadOnlyList<string> NewNotices
)
{
    public const int CurrentFormatVersion = 1;

    public int FormatVersion { get; init; } = CurrentFormatVersion;

    /// <summary>Null in a comparison that version 0.1.0 stored.</summary>
    public InputChanges? Inputs { get; init; }

    /// <summary>Whether the data has a large shift, which must be explained before any estimate is read.</summary>
    public bool DataCaution => Inputs?.Shifts.Count > 0;

    /// <summary>Whether the results are the same, and nothing in the inputs needs a look.</summary>
    public bool NothingChanged =>
        RowsBefore == RowsAfter
        && !DataCaution
        && Inputs is not ({ StudyChanged: true } or { DataChanged: true } or { VersionChanged: true })
        && Drifted
            + Settings.Count
            + Analyses.Count
            + Estimates.Count
            + NewCautions.Count
            + ClearedCautions.Count
            + NewNotices.Count
            == 0;

    /// <summary>One line of counts. It names no column, level or estimate, so it may leave the cluster.</summary>
    public string Summary => ComparisonText.Summary(this);
}

/// <param name="StatusBefore">Null for an analysis that came.</param>
/// <param name="StatusAfter">Null for an analysis that went.</param>
internal sealed record AnalysisChange(
    string Outcome,
    string Subgroup,
    ResultStatus? StatusBefore,
    ResultStatus? StatusAfter,
    long? RowsBefore,
    long? RowsAfter,
    string Note
);

internal enum ChangeKind
{
    Moved,

    /// <summary>It is new, or was suppressed or failed before.</summary>
    Came,

    /// <summary>It is absent or failed now.</summary>
    Went,

    Suppressed,
}

/// <summary>Names an estimate in any run. Text that does not apply is empty.</summary>
internal sealed record EstimateName(
    string Outcome,
    string Subgroup,
    string Arm,
    string Reference,
    string Estimand,
    string Model,
    string Term
)
{
    public static EstimateName Of(AnalysisResult analysis, EstimateRow row) =>
        new(analysis.Outcome, analysis.Subgroup, row.Arm, row.Reference, row.Estimand.Name, row.Model, row.Term);
}

/// <param name="PValue">Adjusted, where the run adjusts it.</param>
internal sealed record EstimateValue(double? Estimate, double? Se, double? Lower, double? Upper, double? PValue)
{
    /// <summary>Null for a row that is absent, suppressed or failed.</summary>
    public static EstimateValue? Of(EstimateRow? row) =>
        row is { Status: ResultStatus.Ok or ResultStatus.Caution }
            ? new(row.Estimate, row.Se, row.Lower, row.Upper, row.PAdjusted ?? row.PValue)
            : null;
}

internal sealed record EstimateChange(EstimateName Name, ChangeKind Kind, EstimateValue? Before, EstimateValue? After)
{
    /// <summary>
    /// (after - before) / the earlier standard error. The runs share rows, so it is a yardstick and not a test.
    /// </summary>
    public double? Shift { get; init; }

    /// <summary>Whether it is significant now, given only when that has changed.</summary>
    public bool? NowSignificant { get; init; }

    /// <summary>It refers to the outcome rescaled to [0, 1], and the two runs rescale differently.</summary>
    public bool Rescaled { get; init; }
}

/// <param name="Subject">The diagnostic or the estimates that it is about.</param>
internal sealed record Caution(string Outcome, string Subgroup, string Subject, string Note);
