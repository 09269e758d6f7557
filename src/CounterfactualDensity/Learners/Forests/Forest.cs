using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>The trees of a forest, with their leaves numbered through. What a leaf holds is up to the owner.</summary>
internal sealed class Forest
{
    private readonly Tree[] _trees;
    private readonly int[][] _leafOfNode;

    public Forest(Tree[] trees)
    {
        _trees = trees;
        _leafOfNode = new int[trees.Length][];
        for (var tree = 0; tree < trees.Length; tree++)
        {
            var nodes = trees[tree].Nodes;
            _leafOfNode[tree] = new int[nodes.Length];
            for (var node = 0; node < nodes.Length; node++)
            {
                if (nodes[node].Child == node)
                    _leafOfNode[tree][node] = Leaves++;
            }
        }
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
        var block = new byte[columns.Length * Tree.BlockRows];
        var places = new int[Tree.BlockRows];
        for (var done = 0; done < count; done += Tree.BlockRows)
        {
            var rows = Math.Min(Tree.BlockRows, count - done);
            for (var column = 0; column < columns.Length; column++)
                Array.Copy(columns[column].Codes, start + done, block, column * Tree.BlockRows, rows);
            for (var tree = 0; tree < _trees.Length; tree++)
            {
                _trees[tree].Descend(block, places.AsSpan(0, rows));
                var leafOfNode = _leafOfNode[tree];
                for (var row = 0; row < rows; row++)
                    leaves[(done + row) * _trees.Length + tree] = leafOfNode[places[row]];
            }
        }
    }
}
