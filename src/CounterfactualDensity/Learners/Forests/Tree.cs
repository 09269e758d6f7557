using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>A row goes to node Child, or to Child + 1 if the bit of its code is set. A leaf is its own child.</summary>
internal readonly record struct TreeNode(ulong Right, int Column, int Child);

/// <param name="Nodes">The root first.</param>
/// <param name="Depth">The most steps from the root to a leaf.</param>
/// <param name="Members">The training rows that the tree drew, leaf by leaf in the order of the nodes.</param>
/// <param name="LeafSizes">How many of them each leaf holds.</param>
internal sealed record Tree(TreeNode[] Nodes, int Depth, int[] Members, int[] LeafSizes)
{
    public const int BlockRows = 512;

    public static Tree Read(BinaryReader reader)
    {
        var nodes = reader.ReadArray<TreeNode>();
        var depth = reader.ReadInt32();
        var sizes = reader.ReadArray<int>();
        var members = new int[sizes.Sum()];
        var previous = 0;
        for (var index = 0; index < members.Length; index++)
        {
            var step = reader.Read7BitEncodedInt();
            previous = members[index] = previous + ((step >>> 1) ^ -(step & 1));
        }

        return new Tree(nodes, depth, members, sizes);
    }

    // A leaf's rows rise, so their differences take one or two bytes.
    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(Nodes);
        writer.Write(Depth);
        writer.WriteArray(LeafSizes);
        var previous = 0;
        foreach (var member in Members)
        {
            writer.Write7BitEncodedInt(((member - previous) << 1) ^ ((member - previous) >> 31));
            previous = member;
        }
    }

    /// <summary>
    /// Finds the leaf node of each row of a block. All rows take a step before any takes the next, so the steps overlap
    /// in the processor and nothing branches.
    /// </summary>
    /// <param name="block">[column * BlockRows + row].</param>
    public void Descend(byte[] block, Span<int> places)
    {
        var nodes = Nodes;
        places.Clear();
        for (var level = 0; level < Depth; level++)
        {
            for (var row = 0; row < places.Length; row++)
            {
                ref readonly var node = ref nodes[places[row]];
                places[row] = node.Child + (int)((node.Right >> block[node.Column * BlockRows + row]) & 1);
            }
        }
    }
}
