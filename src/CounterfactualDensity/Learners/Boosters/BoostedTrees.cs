using System.Numerics;
using System.Runtime.CompilerServices;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>A row at this split goes left if its input is at most the threshold.</summary>
/// <param name="Left">The next place: a later split's index, or the number of splits plus a leaf's index.</param>
internal readonly record struct BoostedSplit(int Input, byte Threshold, byte Left, byte Right, byte Own);

/// <param name="Leaves">One more than there are splits.</param>
internal sealed record BoostedTree(BoostedSplit[] Splits, float[] Leaves)
{
    /// <summary>
    /// From an engine's lists. Both number a split after its parent, and write leaf k as the child ~k.
    /// </summary>
    public static BoostedTree Of(
        IReadOnlyList<int> inputs,
        IReadOnlyList<float> thresholds,
        IReadOnlyList<int> left,
        IReadOnlyList<int> right,
        double[] leaves
    )
    {
        var splits = new BoostedSplit[left.Count];
        for (var node = 0; node < splits.Length; node++)
        {
            splits[node] = new BoostedSplit(
                inputs[node],
                (byte)Math.Clamp(thresholds[node], 0, 255),
                Place(thresholds[node] < 0 ? right[node] : left[node]),
                Place(right[node]),
                (byte)node
            );
        }

        return new BoostedTree(splits, Array.ConvertAll(leaves[..(splits.Length + 1)], leaf => (float)leaf));

        byte Place(int child) => (byte)(child >= 0 ? child : splits.Length + ~child);
    }
}

/// <summary>A sum of small regression trees, predicted a vector of rows at a time.</summary>
internal sealed class BoostedTrees(BoosterInput[] inputs, BoostedTree[] trees) : ICorrection
{
    /// <summary>Rows in a block of recoded inputs. Every vector width divides it.</summary>
    public const int BlockRows = 512;

    // In units of one row's noise, like the two that Akaike's criterion charges for a parameter.
    private const double LeastGain = 2;

    public CorrectionKind Kind => CorrectionKind.BoostedTrees;

    public static BoostedTrees Read(BinaryReader reader) =>
        new(
            reader.ReadEach(BoosterInput.Read),
            reader.ReadEach(source => new BoostedTree(source.ReadArray<BoostedSplit>(), source.ReadArray<float>()))
        );

    /// <summary>
    /// Adds one tree's prediction for a block. All rows visit each split in turn, so nothing branches.
    /// </summary>
    /// <param name="block">[input * BlockRows + row].</param>
    /// <param name="places">Scratch: [BlockRows].</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddTree(BoostedTree tree, byte[] block, byte[] places, Span<float> score)
    {
        Array.Clear(places);
        foreach (var split in tree.Splits)
        {
            ref var codes = ref block.AsSpan(split.Input * BlockRows, BlockRows)[0];
            ref var place = ref places.AsSpan(0, BlockRows)[0];
            Vector<byte> own = new(split.Own);
            Vector<byte> threshold = new(split.Threshold);
            Vector<byte> left = new(split.Left);
            Vector<byte> right = new(split.Right);
            for (nuint row = 0; row < (nuint)score.Length; row += (nuint)Vector<byte>.Count)
            {
                var here = Vector.LoadUnsafe(ref place, row);
                var next = Vector.ConditionalSelect(
                    Vector.LessThanOrEqual(Vector.LoadUnsafe(ref codes, row), threshold),
                    left,
                    right
                );
                Vector.ConditionalSelect(Vector.Equals(here, own), next, here).StoreUnsafe(ref place, row);
            }
        }

        var leaves = tree.Leaves;
        var splits = tree.Splits.Length;
        for (var row = 0; row < score.Length; row++)
            score[row] += leaves[places[row] - splits];
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteEach(inputs, input => input.Write(writer));
        writer.WriteEach(trees, tree =>
        {
            writer.WriteArray(tree.Splits);
            writer.WriteArray(tree.Leaves);
        });
    }

    public void AddTo(float[] score, RowSet rows) => Walk(score, rows, null);

    /// <summary>
    /// The first trees, as many as give the least squared error on these rows; null if chance explains the gain.
    /// </summary>
    public BoostedTrees? BestPrefix(Sample heldOut)
    {
        var score = new float[heldOut.Count];
        var gains = new double[trees.Length];
        Walk(score, heldOut.Rows, (tree, start, count) => gains[tree] += Gain(heldOut, score, start, count));
        var noise = heldOut.DesignEffect() * Loss.Squared.Mean(heldOut, new float[heldOut.Count]);
        var best = 0;
        var bestGain = LeastGain * noise;
        for (var tree = 0; tree < gains.Length; tree++)
        {
            if (gains[tree] > bestGain)
            {
                best = tree + 1;
                bestGain = gains[tree];
            }
        }

        return best == 0 ? null : new BoostedTrees(inputs, trees[..best]);
    }

    private static double Gain(Sample sample, float[] score, int start, int count)
    {
        var target = sample.Target;
        var weight = sample.Weight;
        var gain = 0.0;
        for (var row = start; row < start + count; row++)
            gain += weight[row] * score[row] * (2 * target[row] - score[row]);
        return gain;
    }

    private void Walk(float[] score, RowSet rows, Action<int, int, int>? afterTree)
    {
        var block = new byte[inputs.Length * BlockRows];
        var places = new byte[BlockRows];
        for (var start = 0; start < score.Length; start += BlockRows)
        {
            var count = Math.Min(BlockRows, score.Length - start);
            for (var input = 0; input < inputs.Length; input++)
                inputs[input].Recode(rows, start, block.AsSpan(input * BlockRows, count));
            for (var tree = 0; tree < trees.Length; tree++)
            {
                AddTree(trees[tree], block, places, score.AsSpan(start, count));
                afterTree?.Invoke(tree, start, count);
            }
        }
    }
}
