using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>The part of <see cref="PreparedData"/> that depends on no outcome or covariate.</summary>
internal sealed record PreparedCohort(
    string[] Arms,
    string[] ArmCodes,
    int[] ArmRows,
    StoredColumn Arm,
    StoredColumn? Weight,
    StoredColumn? Cluster,
    PreparedPartition[] Partitions,
    StoredColumn[] Repeats,
    StoredColumn[] Halves,
    LeftOutRows LeftOut,
    DataNotice[] Notices,
    ColumnSummary[] Summaries
)
{
    public static PreparedCohort Store(
        Study study,
        Cohort cohort,
        Partition[] partitions,
        ColumnSummary[] summaries,
        ShardWriter shards
    )
    {
        var repeats = Enumerable
            .Range(0, study.Repeats)
            .Select(repeat => FoldRows.OfRepeat(cohort.Arm, cohort.Cluster, study.Folds, study.Seed, repeat));
        var halves = study.Selection.Nested
            ? FoldRows.OfHalves(cohort.Arm, cohort.Cluster, study.Folds, study.Seed)
            : [];
        return new PreparedCohort(
            cohort.Arms,
            cohort.ArmCodes,
            cohort.ArmRows,
            shards.Write(cohort.Arm),
            cohort.Weight is null ? null : shards.Write(cohort.Weight),
            cohort.Cluster is null ? null : shards.Write(cohort.Cluster),
            [
                .. partitions.Select(partition => new PreparedPartition(
                    partition.Column,
                    partition.Labels,
                    partition.CountRows(),
                    shards.Write(partition.Codes)
                )),
            ],
            [.. repeats.Select(shards.Write)],
            [.. halves.Select(shards.Write)],
            cohort.LeftOut,
            [.. RowNotices.Of(study, cohort.LeftOut, partitions)],
            summaries
        );
    }
}
