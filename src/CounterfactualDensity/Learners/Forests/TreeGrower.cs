using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>
/// Grows the trees of one forest, each on a random half of the units, cut to a bounded number of rows.
/// </summary>
/// <param name="favoured">How many of the last columns are scores, which most nodes try.</param>
/// <param name="statistics">By row: see <see cref="SplitSearch.Statistics"/>.</param>
internal sealed class TreeGrower(
    ForestColumn[] columns,
    int favoured,
    Vector256<float>[] statistics,
    int[]? cluster,
    double redundancy,
    ulong seed
)
{
    private const int MostTreeRows = 8192;
    private const int MostDepth = 10;
    private const int FewestClustersToDraw = 20;
    private const double FavouredChance = 0.75;

    private readonly RandomStream _random = new(seed);
    private readonly int[] _deck = Gather.All(statistics.Length);
    private readonly int[] _covariates = Gather.All(columns.Length - favoured);
    private readonly int[] _spill = new int[Math.Min(statistics.Length, MostTreeRows)];
    private readonly bool _drawsClusters =
        cluster is not null && new Units(cluster.Length, cluster).Count >= FewestClustersToDraw;

    // No tree then has more leaves than the 256 that a TreeWalk can number.
    private readonly int _leafRows = (int)
        Math.Max(redundancy * 8, 0.6 * Math.Sqrt(redundancy * Math.Min(statistics.Length / 2, MostTreeRows)));

    public Tree[] Grow(int trees)
    {
        if (statistics.Length < 4 * _leafRows || columns.Length == 0)
            return [new Tree([default], _deck, [_deck.Length])];
        var search = new SplitSearch(_leafRows);
        var grown = new Tree[trees];
        for (var tree = 0; tree < trees; tree++)
            grown[tree] = GrowOne(Draw(), search);
        return grown;
    }

    private static int Partition(Span<int> rows, byte[] codes, ulong right, int[] spill)
    {
        var kept = 0;
        var spilled = 0;
        foreach (var row in rows)
        {
            var goesRight = (int)((right >> codes[row]) & 1);
            rows[kept] = spill[spilled] = row;
            kept = kept + 1 - goesRight;
            spilled += goesRight;
        }

        spill.AsSpan(0, spilled).CopyTo(rows[kept..]);
        return kept;
    }

    // The rows are in random order, so a run of them from a random start is a sample, and it stays in the cache.
    private int[] Draw()
    {
        var salt = _random.NextBits();
        var rows = statistics.Length;
        var thinning = cluster is not null ? Math.Max(1, rows / (2 * _spill.Length)) : 1;
        var row = rows > 2 * _spill.Length ? _random.NextIndex(rows) : 0;
        var drawn = 0;
        for (
            var visited = 0;
            visited < rows && drawn < _spill.Length;
            visited += thinning, row = (row + thinning) % rows
        )
        {
            _spill[drawn] = row;
            drawn += (int)(RandomStream.Mix(salt + (ulong)(_drawsClusters ? cluster![row] : row)) & 1);
        }

        return drawn > 0 ? _spill[..drawn] : Draw();
    }

    private Tree GrowOne(int[] rows, SplitSearch search)
    {
        var nodes = new List<TreeNode>();
        var pending = new List<(int Start, int Count, int Depth)> { (0, rows.Length, 0) };
        var members = new int[rows.Length];
        var sizes = new List<int>();
        var filled = 0;
        for (var node = 0; node < pending.Count; node++)
        {
            var (start, count, depth) = pending[node];
            var own = rows.AsSpan(start, count);
            var (column, split) = count >= 2 * _leafRows && depth < MostDepth ? BestSplit(own, search) : default;
            if (split.Gain > 0)
            {
                var left = Partition(own, columns[column].Codes, split.Right, _spill);
                nodes.Add(new TreeNode(split.Right, column, pending.Count));
                pending.Add((start, left, depth + 1));
                pending.Add((start + left, count - left, depth + 1));
                continue;
            }

            nodes.Add(new TreeNode(0, 0, node));
            own.CopyTo(members.AsSpan(filled));
            sizes.Add(count);
            filled += count;
        }

        return new Tree([.. nodes], members, [.. sizes]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Column, TreeSplit Split) BestSplit(ReadOnlySpan<int> rows, SplitSearch search)
    {
        var total = Vector256<float>.Zero;
        foreach (var row in rows)
            total += statistics[row];
        var tried = Math.Min(
            _covariates.Length,
            (int)Math.Ceiling(Math.Sqrt(_covariates.Length)) + (favoured == 0 ? _covariates.Length / 4 : 0)
        );
        (int Column, TreeSplit Split) best = default;
        for (var attempt = -favoured; attempt < tried; attempt++)
        {
            if (attempt < 0 && _random.NextUniform() > FavouredChance)
                continue;
            if (attempt >= 0)
            {
                var other = attempt + _random.NextIndex(_covariates.Length - attempt);
                (_covariates[attempt], _covariates[other]) = (_covariates[other], _covariates[attempt]);
            }

            var column = attempt < 0 ? columns.Length + attempt : _covariates[attempt];
            var split = search.Best(columns[column], rows, statistics, total);
            if (split.Gain > best.Split.Gain)
                best = (column, split);
        }

        return best;
    }
}
