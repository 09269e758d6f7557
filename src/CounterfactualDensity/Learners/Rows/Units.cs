using System.Runtime.InteropServices;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>
/// The independent units of some rows: clusters, numbered by first appearance, or else the rows themselves.
/// </summary>
internal sealed class Units
{
    private readonly int[]? _starts;
    private readonly int[]? _rows;

    public Units(int rows, int[]? cluster)
    {
        Count = rows;
        if (cluster is null)
            return;
        var unitOf = Renumber(cluster, out var count);
        Count = count;
        _starts = new int[count + 1];
        _rows = new int[rows];
        foreach (var unit in unitOf)
            _starts[unit + 1]++;
        for (var unit = 0; unit < count; unit++)
            _starts[unit + 1] += _starts[unit];
        var next = _starts[..count];
        for (var row = 0; row < rows; row++)
            _rows[next[unitOf[row]]++] = row;
    }

    public int Count { get; }

    public int Size(int unit) => _starts is null ? 1 : _starts[unit + 1] - _starts[unit];

    public int Row(int unit, int member) => _starts is null ? unit : _rows![_starts[unit] + member];

    public int[] Shuffled(RandomStream random)
    {
        var order = new int[Count];
        for (var unit = 0; unit < order.Length; unit++)
            order[unit] = unit;
        random.Shuffle(order.AsSpan());
        return order;
    }

    /// <summary>Each row's cluster, numbered from 0 by first appearance.</summary>
    public static int[] Renumber(int[] cluster, out int count)
    {
        var unitOf = new int[cluster.Length];
        var numbers = new Dictionary<int, int>();
        for (var row = 0; row < cluster.Length; row++)
        {
            ref var number = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, cluster[row], out var known);
            if (!known)
                number = numbers.Count - 1;
            unitOf[row] = number;
        }

        count = numbers.Count;
        return unitOf;
    }
}
