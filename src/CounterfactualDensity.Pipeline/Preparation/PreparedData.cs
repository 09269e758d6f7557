using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>Prepare's artifact: where the columns are, and the counts that planning needs. It holds no rows.</summary>
/// <param name="Missing">The missing values in each of <paramref name="Record"/>'s columns.</param>
/// <param name="ArmCodes">Where the arms are value labels, the code of each. Otherwise empty.</param>
/// <param name="ArmRows">The rows in each arm, once some are left out.</param>
/// <param name="Repeats">Each repeat's fold of every row.</param>
/// <param name="Halves">For nested selection, the folds within each half; otherwise empty.</param>
internal sealed record PreparedData(
    DataRecord Record,
    int[] Missing,
    string Treatment,
    string[] Arms,
    string[] ArmCodes,
    int[] ArmRows,
    StoredColumn Arm,
    StoredColumn? Weight,
    StoredColumn? Cluster,
    PreparedCovariate[] Covariates,
    PreparedPartition[] Partitions,
    PreparedOutcome[] Outcomes,
    StoredColumn[] Repeats,
    StoredColumn[] Halves,
    LeftOutRows LeftOut,
    DataNotice[] Notices,
    CovariateCaution[] Cautions,
    ColumnSummary[] Summaries
)
{
    /// <summary>The code of a row that is in no subgroup of a column, or in no fold of a half.</summary>
    public const byte Nowhere = FoldRows.Nowhere;

    public int Rows => ArmRows.Sum();

    public int WithoutTreatment => LeftOut.WithoutTreatment;

    /// <summary>The coefficients of a linear model in the covariates.</summary>
    public int Terms => Covariates.Sum(covariate => covariate.Terms);

    public int Shards => Arm.Shards.Length;

    /// <summary>All rows, then the subgroups of each column in turn.</summary>
    public IEnumerable<Subgroup> Subgroups() =>
        Partitions
            .SelectMany(partition =>
                partition.Labels.Select(
                    (label, code) => new Subgroup(label, partition.Rows[code], partition, (byte)code)
                )
            )
            .Prepend(new Subgroup(Subgroup.All, Rows, null, 0));

    public IEnumerable<StoredColumn> StoredColumns() =>
        new[] { Arm, Weight, Cluster }
            .Concat(Covariates.Select(covariate => covariate.Codes))
            .Concat(Partitions.Select(partition => partition.Codes))
            .Concat(Outcomes.Select(outcome => outcome.Values))
            .Concat(Repeats)
            .Concat(Halves)
            .OfType<StoredColumn>();
}

/// <summary>A column in row shards, each stored under the hash of its content.</summary>
internal sealed record StoredColumn(ContentKey[] Shards)
{
    public ContentKey Key { get; } = ContentKey.Of(Shards.Cast<object>());
}

/// <param name="Key">The hash of its own codes. What is fitted to it is named by this, however it is packed.</param>
/// <param name="Codes">The pack that holds it, at <paramref name="Place"/>. See <see cref="CovariatePacks"/>.</param>
/// <param name="Terms">The coefficients that it needs in a linear model.</param>
/// <param name="UnusualRows">Those with a value other than its commonest.</param>
internal sealed record PreparedCovariate(
    string Name,
    ContentKey Key,
    StoredColumn Codes,
    int Place,
    int Terms,
    int UnusualRows,
    CovariateByArm ByArm
);

/// <summary>
/// The subgroups that one column makes: a row's code indexes <paramref name="Labels"/> and <paramref name="Rows"/>.
/// </summary>
internal sealed record PreparedPartition(string Column, string[] Labels, int[] Rows, StoredColumn Codes);

/// <param name="Failure">Why it cannot be analysed, in which case it has no values or grid.</param>
/// <param name="Observed">
/// Rows with a value: [subgroup][arm], in the order of <see cref="PreparedData.Subgroups"/>.
/// </param>
internal sealed record PreparedOutcome(
    string Name,
    string? Failure,
    StoredColumn? Values,
    OutcomeGrid? Grid,
    int[][] Observed
)
{
    public DetectionLimits Limits { get; init; } = DetectionLimits.None;

    public bool IsNeverNegative { get; init; }

    /// <summary>The rows at each of the grid's atoms.</summary>
    public int[] AtomRows { get; init; } = [];
}

/// <param name="Partition">Null for all rows.</param>
internal sealed record Subgroup(string Label, int Rows, PreparedPartition? Partition, byte Code)
{
    public const string All = "all";
}

/// <summary>A failed check of a column.</summary>
/// <param name="Outcome">The outcome that it concerns, or null for all.</param>
internal sealed record CovariateCaution(string? Outcome, Check Check);

/// <summary>Something that the reader should know about the data.</summary>
/// <param name="Rows">
/// When above zero, the count of rows with which the sentence starts. It is kept apart since a small count is
/// suppressed.
/// </param>
internal sealed record DataNotice(string Text, int Rows = 0);
