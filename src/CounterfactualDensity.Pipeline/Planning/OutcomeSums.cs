using System.Diagnostics;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>Gives one outcome's sums, from sums tasks or from the rows, as its <see cref="SumsLayout"/> says.</summary>
internal sealed class OutcomeSums
{
    private readonly FoldPlan[][] _splits;

    /// <summary>[block][piece][shard]. A piece is what one task adds up.</summary>
    private readonly int[][][] _blocks;

    /// <param name="splits">[split][fold].</param>
    /// <param name="subgroups">Those that are large enough to need sums.</param>
    public OutcomeSums(SumsLayout layout, FoldPlan[][] splits, int shards, Subgroup[] subgroups)
    {
        Layout = layout;
        _splits = splits;
        _blocks =
        [
            .. Enumerable
                .Range(0, shards)
                .Chunk(SumsLayout.ShardsInBlock)
                .Select(block => block.Chunk(layout.IsByShard ? 1 : block.Length).ToArray()),
        ];
        var folds = splits.SelectMany(split => split).ToArray();
        var pieces = _blocks.SelectMany(block => block).ToArray();
        var passes = layout.IsStored ? subgroups.Chunk(layout.SubgroupsInPass).ToArray() : [];
        var isOnlyPass = pieces.Length * passes.Length == 1;
        Tasks =
        [
            .. from fold in folds
            from piece in pieces
            from pass in passes.Index()
            let name = $"sums, {fold.Name}, {NameOf(piece)}" + (passes.Length > 1 ? $", pass {pass.Index + 1}" : "")
            select Plan(name, fold, piece, pass.Item, isOnlyPass),
        ];
        Needs = layout.IsStored
            ? [.. Tasks.Select(task => task.Key)]
            : [.. folds.SelectMany(fold => fold.ScoringNeeds).Distinct()];
    }

    public SumsLayout Layout { get; }

    /// <summary>Their results are their parts, one for each subgroup. There are none unless sums are stored.</summary>
    public PlannedTask[] Tasks { get; }

    /// <summary>The tasks that must be done before the sums can be had.</summary>
    public IReadOnlyList<ContentKey> Needs { get; }

    /// <summary>One subgroup's stored sums, by split.</summary>
    public SplitSums[] Read(ITaskContext context, Subgroup subgroup)
    {
        var keys =
            from fold in _splits.SelectMany(folds => folds)
            from piece in _blocks.SelectMany(block => block)
            select PartKey(fold, piece, subgroup);
        using var parts = context.ReadAhead(keys).GetEnumerator();
        return Array.ConvertAll(_splits, folds =>
        {
            var split = new SplitSums();
            for (var fold = 0; fold < folds.Length; fold++)
                split.Add(SubgroupSums.Total(_blocks.Select(block => SubgroupSums.Total(block.Select(_ => Next())))));
            return split;
        });

        SubgroupSums Next() =>
            parts.MoveNext() ? Binary.Decode(parts.Current, SubgroupSums.Read) : throw new UnreachableException();
    }

    /// <summary>The same bits from the rows, which make a single block: [subgroup][split].</summary>
    public SplitSums[][] Score(ITaskContext context, Subgroup[] subgroups)
    {
        int[] shards = [.. _blocks.Single().SelectMany(piece => piece)];
        var sums = Array.ConvertAll(subgroups, _ => Array.ConvertAll(_splits, _ => new SplitSums()));
        foreach (var (split, folds) in _splits.Index())
        {
            foreach (var fold in folds)
            {
                foreach (var (own, part) in sums.Zip(fold.AddUp(context, shards, subgroups, isOnlyPass: true)))
                    own[split].Add(part);
            }
        }

        return sums;
    }

    private static string NameOf(int[] shards) =>
        shards.Length == 1 ? $"shard {shards[0] + 1}" : $"shards {shards[0] + 1} to {shards[^1] + 1}";

    // It does not depend on the other subgroups, so adding one leaves all that was computed from the rest as it is.
    private static ContentKey PartKey(FoldPlan fold, int[] shards, Subgroup subgroup) =>
        ContentKey.Of(fold.ScoresKey, shards[0], shards.Length, subgroup.Partition?.Codes.Key, subgroup.Code);

    private PlannedTask Plan(string name, FoldPlan fold, int[] shards, Subgroup[] subgroups, bool isOnlyPass)
    {
        var parts = Array.ConvertAll(subgroups, subgroup => PartKey(fold, shards, subgroup));
        var key = Algorithm.Key(TaskKind.Sums, parts.Cast<object>());
        return new PlannedTask(key, TaskKind.Sums, name, fold.ScoringNeeds, Compute)
        {
            Parts = parts,
            Memory = Layout.NeedOfPass(subgroups.Length),
        };

        byte[] Compute(ITaskContext context)
        {
            foreach (var (part, sums) in parts.Zip(fold.AddUp(context, shards, subgroups, isOnlyPass)))
                context.Write(part, Binary.Encode(sums.Write));
            return [];
        }
    }
}
