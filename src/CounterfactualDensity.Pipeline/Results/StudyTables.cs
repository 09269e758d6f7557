namespace CounterfactualDensity.Pipeline.Results;

internal enum FlowStage
{
    /// <summary>The file's rows.</summary>
    Read,

    /// <summary>Left out by one test under <c>where</c>.</summary>
    Where,

    /// <summary>Left out for a weight of 0.</summary>
    ZeroWeight,

    /// <summary>What frequency weights make of the remaining rows. Later steps count people.</summary>
    People,

    /// <summary>Left out for a blank treatment.</summary>
    NoTreatment,
    Analysed,

    /// <summary>Of those analysed, the rows outside a trimmed population.</summary>
    Trimmed,

    /// <summary>Of those analysed, trimmed or not, the rows that have one outcome.</summary>
    Observed,
}

/// <summary>One step from the rows that were read to those that were analysed. A withheld count is null.</summary>
internal sealed record FlowStep(FlowStage Stage, long? Rows)
{
    /// <summary>The column that is tested, the weights or the outcome. Otherwise empty.</summary>
    public string Column { get; init; } = "";

    /// <summary>What a row needs to pass <c>where</c>, in the study's own values: "at least 18".</summary>
    public string Test { get; init; } = "";

    /// <summary>In the order of <see cref="StudyResults.Arms"/>. Empty before the rows are analysed.</summary>
    public IReadOnlyList<long?> ArmRows { get; init; } = [];

    /// <summary>Whether <see cref="Rows"/> omits those of a later step, which are too few to be counted.</summary>
    public bool HasMoreRows { get; init; }
}

/// <summary>The covariates by arm, before and after weighting.</summary>
/// <param name="Outcome">The one whose weights are used. Empty if none was estimated in every arm.</param>
/// <param name="NotShown">How many covariates are left off, since their arms differ least.</param>
internal sealed record CovariateTable(string Outcome, int NotShown, IReadOnlyList<CovariateRow> Rows);

internal enum CovariateFigure
{
    Mean,

    /// <summary>A mean in days since 1970.</summary>
    MeanDate,

    /// <summary>This and the next three are shares of all the arm's rows.</summary>
    Level,
    OtherLevels,
    OtherOrBlank,
    Blank,

    /// <summary>Nothing of the covariate can be shown.</summary>
    Withheld,
}

/// <summary>A mean or a share in each arm. Lists follow <see cref="StudyResults.Arms"/>, or are empty.</summary>
/// <param name="Level">Empty unless it is the share of one level.</param>
/// <param name="Before">With the sampling weights alone.</param>
/// <param name="After">Of the rows with the outcome, weighted to the population. Null where withheld.</param>
internal sealed record CovariateRow(
    string Column,
    CovariateFigure Figure,
    string Level,
    IReadOnlyList<double?> Before,
    IReadOnlyList<double?> After
)
{
    /// <summary>A mean's standard deviation before weighting.</summary>
    public IReadOnlyList<double?> Sd { get; init; } = [];

    /// <summary>The standardised difference of the arm that is furthest from the reference.</summary>
    public double? DifferenceBefore { get; init; }

    /// <summary>On the same scale as <see cref="DifferenceBefore"/>.</summary>
    public double? DifferenceAfter { get; init; }

    /// <summary>Whether <see cref="After"/> rests on binned values.</summary>
    public bool IsApproximate { get; init; }
}
