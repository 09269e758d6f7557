using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>The trees of a forest, with their leaves numbered through. What a leaf holds is up to the owner.</summary>
internal sealed class Forest
{
    private readonly Tree[] _trees;
    private readonly TreeWalk[] _walks;

    public Forest(Tree[] trees)
    {
        _trees = trees;
        _walks = Array.ConvertAll(trees, tree => new TreeWalk(tree.Nodes));
        Leaves = _walks.Sum(walk => walk.Leaves);
    }

    public int Trees => _trees.Length;

    public int Leaves { get; }

    public static Forest Read(BinaryReader reader) => new(reader.ReadEach(Tree.Read));

    public void Write(BinaryWriter writer) => writer.WriteEach(_trees, tree => tree.Write(writer));

    /// <summary>The training rows that a tree drew.</summary>
    public ReadOnlySpan<int> Members(int tree) => _trees[tree].Members;

    /// <summary>Calls back with each leaf's number and training rows.</summary>
    public void ForEachLeaf(Action<int, ReadOnlySpan<int>> visit)
    {
        var leaf = 0;
        foreach (var tree in _trees)
        {
            var start = 0;
            foreach (var size in tree.LeafSizes)
            {
                visit(leaf++, tree.Members.AsSpan(start, size));
                start += size;
            }
        }
    }

    /// <summary>Writes each row's leaf in each tree to <paramref name="leaves"/>: [row * Trees + tree].</summary>
    public void FindLeaves(ForestColumn[] columns, int start, int count, int[] leaves)
    {
        var block = new byte[columns.Length * TreeWalk.BlockRows];
        var places = new byte[TreeWalk.BlockRows];
        for (var done = 0; done < count; done += TreeWalk.BlockRows)
        {
            var rows = Math.Min(TreeWalk.BlockRows, count - done);
            for (var column = 0; column < columns.Length; column++)
                Array.Copy(columns[column].Codes, start + done, block, column * TreeWalk.BlockRows, rows);

            var firstLeaf = 0;
            for (var tree = 0; tree < _trees.Length; tree++)
            {
                _walks[tree].Descend(block, rows, places);
                for (var row = 0; row < rows; row++)
                    leaves[(done + row) * _trees.Length + tree] = firstLeaf + places[row];
                firstLeaf += _walks[tree].Leaves;
            }
        }
    }
}
