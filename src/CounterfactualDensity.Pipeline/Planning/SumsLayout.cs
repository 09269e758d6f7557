using CounterfactualDensity.Influence;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>
/// How one outcome's sums are divided among tasks, and whether they are stored. Sums are always added shard by shard
/// within a block, block by block within a fold, and fold by fold, so no choice here changes a bit of any result.
/// </summary>
internal sealed class SumsLayout
{
    /// <summary>With the usual shards, a million rows.</summary>
    public const int ShardsInBlock = 8;

    private readonly long _bytesInPass;
    private readonly long _bytesForRows;
    private readonly string _cause;

    /// <param name="subgroups">How many are large enough to need sums.</param>
    /// <param name="splits">The repeats, and the halves of nested selection.</param>
    public SumsLayout(StudyDesign design, OutcomeGrid grid, SensitivityModel? sensitivity, int subgroups, int splits)
    {
        var data = design.Data;
        var limits = design.SumsLimits;
        var bounds = Enumerable
            .Range(0, sensitivity?.Parts ?? 0)
            .Select(part => SensitivityModel.Arms * sensitivity!.Features(part));
        long[] sizes = [data.Arms.Length * grid.Features, .. bounds];
        var diagnostics = (long)data.Arms.Length * DiagnosticSums.ValuesForEachArm(data.Terms);
        PartBytes = sizeof(double) * (sizes.Sum(size => size * (size + 7) / 2) + diagnostics);

        // A pass holds the current shard's sums with their waiting units, its fold's, and the total of each split.
        var copies = 1 + (data.Shards > 1 ? 1 : 0) + splits;
        _bytesInPass = copies * PartBytes + sizeof(double) * UnitBatch.BatchUnits * sizes.Sum();
        SubgroupsInPass = (int)Math.Clamp(limits.PassBytes / _bytesInPass, 1, int.MaxValue);
        PooledBytes = (splits + CovariancesInParts(design.Study.Repeats, splits)) * PartBytes;
        _bytesForRows = Sizes.ScoringBytes(design, grid);
        var repeats = splits > 1 ? $" in {splits} repeats or halves" : "";
        _cause = $"the sums of {data.Arms.Length} arms with {grid.Slots - 2} cells or values each{repeats}";

        var folds = (long)splits * design.Study.Folds;
        var worthStoring = limits.StoredBytes + limits.StoredBytesForEachRow * data.Rows * splits;
        var blocks = (data.Shards + ShardsInBlock - 1) / ShardsInBlock;
        bool IsSmall(int pieces) => folds * pieces * subgroups * PartBytes <= worthStoring;

        IsByShard = IsSmall(data.Shards) && data.Outcomes.Length * folds * data.Shards <= limits.TasksByShard;
        IsStored = blocks > 1 || IsSmall(blocks);
    }

    /// <summary>
    /// About the size of one subgroup's sums. It goes with the square of the arms, and not with the rows.
    /// </summary>
    public long PartBytes { get; }

    /// <summary>The memory of one analysis's <see cref="AnalysisSums"/>.</summary>
    public long PooledBytes { get; }

    /// <summary>Further subgroups get another pass.</summary>
    public int SubgroupsInPass { get; }

    /// <summary>Whether a sums task takes one shard, and not a whole block.</summary>
    public bool IsByShard { get; }

    /// <summary>If not, there are no sums tasks, and each batch of analyses makes its own pass.</summary>
    public bool IsStored { get; }

    public MemoryNeed NeedOfPass(int subgroups) => new(_bytesForRows + subgroups * _bytesInPass, _cause);

    /// <param name="subgroups">Those of its batch.</param>
    public MemoryNeed NeedOfAnalysis(int subgroups) =>
        new(PooledBytes + (IsStored ? 3 * PartBytes : NeedOfPass(subgroups).Bytes), _cause);

    // Each half has a full matrix, which is two triangles. The repeats share one, or two if there are several.
    private static int CovariancesInParts(int repeats, int splits) => 2 * (Math.Min(repeats, 2) + splits - repeats);
}
