using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Learners;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// What a <see cref="ColumnPass"/> made of some outcomes and covariates, each list in the study's order.
/// </summary>
internal sealed class PreparedColumns
{
    public List<PreparedOutcome> Outcomes { get; init; } = [];

    /// <summary>Those that are kept.</summary>
    public List<PreparedCovariate> Covariates { get; init; } = [];

    public List<ColumnSummary> OutcomeSummaries { get; init; } = [];

    public List<ColumnSummary> CovariateSummaries { get; init; } = [];

    /// <summary>On the covariates that are left out, or perhaps should be.</summary>
    public List<DataNotice> BinningNotices { get; init; } = [];

    public List<DataNotice> CheckNotices { get; init; } = [];

    public List<CovariateCaution> Cautions { get; init; } = [];

    /// <summary>One for each of the <see cref="Outcomes"/>.</summary>
    public List<OutcomeCopy> OutcomeRanks { get; init; } = [];

    /// <summary>The rows of each of the <see cref="Covariates"/> that an <see cref="OutcomeCopy"/> looks at.</summary>
    public List<BinnedColumn> FirstRows { get; init; } = [];
}
