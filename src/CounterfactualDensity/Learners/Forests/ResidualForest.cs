using System.Runtime.Intrinsics;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>A regression forest: the flexible part of a score under <see cref="LearnerKind.Forest"/>.</summary>
internal sealed class ResidualForest(Forest forest, float[] leafMeans) : ICorrection
{
    private const int Trees = 48;

    public CorrectionKind Kind => CorrectionKind.ResidualForest;

    public static ResidualForest Fit(Sample sample, ulong seed)
    {
        var statistics = new Vector256<float>[sample.Count];
        for (var row = 0; row < statistics.Length; row++)
            statistics[row] = SplitSearch.Statistics([sample.Target[row], 0, 0, 0, 0, 0], sample.Weight[row]);
        var forest = new Forest(
            new TreeGrower(
                ForestColumn.Of(sample.Rows),
                0,
                statistics,
                sample.Rows.Cluster,
                sample.Redundancy,
                seed
            ).Grow(Trees)
        );
        var means = new float[forest.Leaves];
        var ridge = (float)sample.DesignEffect();
        forest.ForEachLeaf(
            (leaf, rows) =>
            {
                var total = Vector256<float>.Zero;
                foreach (var row in rows)
                    total += statistics[row];
                means[leaf] = total[0] / (total[SplitSearch.WeightLane] + ridge);
            }
        );
        return new ResidualForest(forest, means);
    }

    public static ResidualForest Read(BinaryReader reader) => new(Forest.Read(reader), reader.ReadArray<float>());

    public void Write(BinaryWriter writer)
    {
        forest.Write(writer);
        writer.WriteArray(leafMeans);
    }

    public void AddTo(float[] score, RowSet rows)
    {
        var columns = ForestColumn.Of(rows);
        var leaves = new int[Math.Min(score.Length, TreeWalk.BlockRows) * forest.Trees];
        for (var start = 0; start < score.Length; start += TreeWalk.BlockRows)
        {
            var count = Math.Min(TreeWalk.BlockRows, score.Length - start);
            forest.FindLeaves(columns, start, count, leaves);
            for (var row = 0; row < count; row++)
            {
                var total = 0f;
                foreach (var leaf in leaves.AsSpan(row * forest.Trees, forest.Trees))
                    total += leafMeans[leaf];
                score[start + row] += total / forest.Trees;
            }
        }
    }
}
