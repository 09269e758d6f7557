using CounterfactualDensity.Pipeline.Quantities;

namespace CounterfactualDensity.Pipeline.Results;

/// <summary>One outcome in one subgroup.</summary>
/// <param name="Subgroup">"all", or like "sex=F".</param>
/// <param name="Status">Caution when a diagnostic is; single estimates may have cautions of their own.</param>
/// <param name="Rows">Null when suppressed or unknown.</param>
internal sealed record AnalysisResult(string Outcome, string Subgroup, ResultStatus Status, string Note, long? Rows)
{
    /// <summary>Never empty: a suppressed or failed analysis has rows that say so.</summary>
    public IReadOnlyList<EstimateRow> Estimates { get; init; } = [];

    /// <summary>Each arm's density, then each arm's difference from the reference.</summary>
    public IReadOnlyList<DensityCurve> Densities { get; init; } = [];

    public IReadOnlyList<OutcomeHistogram> Histograms { get; init; } = [];

    public IReadOnlyList<DistributionCurve> Distributions { get; init; } = [];

    /// <summary>Empty unless the outcome is a time to an event.</summary>
    public IReadOnlyList<NumbersAtRisk> AtRisk { get; init; } = [];

    /// <summary>Every candidate of every arm, and each aggregate.</summary>
    public IReadOnlyList<ModelResult> Models { get; init; } = [];

    public IReadOnlyList<DiagnosticRow> Diagnostics { get; init; } = [];

    public IReadOnlyList<OverlapHistogram> Overlap { get; init; } = [];
}

/// <summary>A row of estimates.csv. Text that does not apply is empty.</summary>
internal sealed record EstimateRow(string Arm, string Reference, Estimand Estimand, string Model, string Term)
{
    public double? Estimate { get; init; }

    public double? Se { get; init; }

    public double? Lower { get; init; }

    public double? Upper { get; init; }

    public double? PValue { get; init; }

    /// <summary>The adjustment that the study chose, of the two that follow.</summary>
    public double? PAdjusted { get; init; }

    public double? PHolm { get; init; }

    public double? PBenjaminiHochberg { get; init; }

    /// <summary>The same quantity from the outcome model alone, without the one-step correction.</summary>
    public double? PlugIn { get; init; }

    public ResultStatus Status { get; init; }

    public string Note { get; init; } = "";
}

/// <summary>
/// A density in the outcome's units, or with a <paramref name="Reference"/> the difference of two. With the atoms'
/// probabilities and any mass outside the range, a density adds up to one. All arrays match <paramref name="Y"/>.
/// </summary>
/// <param name="Differs">For a difference, where the simultaneous band excludes zero.</param>
internal sealed record DensityCurve(
    string Arm,
    string Reference,
    string Model,
    double[] Y,
    double[] Density,
    double[] Lower,
    double[] Upper,
    double[] BandLower,
    double[] BandUpper,
    IReadOnlyList<DifferingRange> Differs
)
{
    /// <summary>Whether a withheld probability is spread over the curve, or over one of a difference's two.</summary>
    public bool Rescaled { get; init; }
}

/// <param name="Higher">Whether the arm's density is above the reference's.</param>
internal sealed record DifferingRange(double From, double To, bool Higher);

/// <summary>The outcomes that were observed in an arm, without weights or adjustment, and without the atoms.</summary>
/// <param name="Edges">In the outcome's units: [bins + 1].</param>
/// <param name="Shares">Of the arm's observed outcomes: [bins].</param>
internal sealed record OutcomeHistogram(string Arm, double[] Edges, double[] Shares);

/// <summary>P(Y &lt;= y) under one arm, with pointwise intervals. It needs no model.</summary>
internal sealed record DistributionCurve(string Arm, double[] Y, double[] Probability, double[] Lower, double[] Upper)
{
    /// <summary>Why points are left out, if any are.</summary>
    public string Note { get; init; } = "";

    /// <summary>One for each of the odds of a sensitivity analysis.</summary>
    public IReadOnlyList<DistributionBounds> Bounds { get; init; } = [];

    /// <summary>
    /// For a time to an event the curve is the risk, and has a simultaneous band. Otherwise this and the next two are
    /// empty.
    /// </summary>
    public double[] BandLower { get; init; } = [];

    public double[] BandUpper { get; init; } = [];

    /// <summary>Aalen and Johansen's estimate, in the arm's own rows.</summary>
    public double[] Unadjusted { get; init; } = [];
}

/// <summary>An arm's rows that are still followed, with no event, at each of some times.</summary>
/// <param name="RoundedTo">The rows are rounded to the nearest multiple of this.</param>
internal sealed record NumbersAtRisk(string Arm, double[] Times, double[] Rows, int RoundedTo);

/// <summary>The least and the greatest that a distribution function could be, at each of its points.</summary>
/// <param name="Lower">The lower limit of <paramref name="Low"/>.</param>
/// <param name="Upper">The upper limit of <paramref name="High"/>.</param>
internal sealed record DistributionBounds(double Odds, double[] Low, double[] High, double[] Lower, double[] Upper);

/// <param name="Covariance">Of the coefficients; given for the chosen model, and empty for the others.</param>
internal sealed record ModelResult(
    string Arm,
    string Model,
    bool Chosen,
    ResultStatus Status,
    string Note,
    IReadOnlyList<string> Terms,
    double[] Coefficients,
    double[] StandardErrors,
    double[] PlugIn,
    double[][] Covariance
);

/// <summary>A row of diagnostics.csv.</summary>
internal sealed record DiagnosticRow(
    string Arm,
    string Check,
    string Term,
    double? Value,
    double? Threshold,
    ResultStatus Status,
    string Note
);

/// <summary>
/// The estimated probability of <paramref name="Arm"/>, in equal bins over [0, 1]: the share of each group in each bin,
/// null where suppressed.
/// </summary>
internal sealed record OverlapHistogram(string Arm, double?[] InArm, double?[] InOthers);
