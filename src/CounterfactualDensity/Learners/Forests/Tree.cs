using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>A row goes to node Child, or to Child + 1 if the bit of its code is set. A leaf is its own child.</summary>
internal readonly record struct TreeNode(ulong Right, int Column, int Child);

/// <param name="Nodes">The root first.</param>
/// <param name="Members">The training rows that the tree drew, leaf by leaf in the order of the nodes.</param>
/// <param name="LeafSizes">How many of them each leaf holds.</param>
internal sealed record Tree(TreeNode[] Nodes, int[] Members, int[] LeafSizes)
{
    public static Tree Read(BinaryReader reader)
    {
        var nodes = reader.ReadArray<TreeNode>();
        var sizes = reader.ReadArray<int>();
        var members = new int[sizes.Sum()];
        var previous = 0;
        for (var index = 0; index < members.Length; index++)
        {
            var step = reader.Read7BitEncodedInt();
            previous = members[index] = previous + ((step >>> 1) ^ -(step & 1));
        }

        return new Tree(nodes, members, sizes);
    }

    // A leaf's rows rise, so their differences take one or two bytes.
    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(Nodes);
        writer.WriteArray(LeafSizes);
        var previous = 0;
        foreach (var member in Members)
        {
            writer.Write7BitEncodedInt(((member - previous) << 1) ^ ((member - previous) >> 31));
            previous = member;
        }
    }
}
