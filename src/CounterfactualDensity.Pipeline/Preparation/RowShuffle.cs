using System.Runtime.CompilerServices;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// Puts columns into the analysed rows' order. Picking millions of values one by one would miss the cache for each, so
/// they are first dealt out to blocks, and then ordered within each block.
/// </summary>
internal sealed class RowShuffle
{
    private const int BlockBits = 15;
    private const int BlockRows = 1 << BlockBits;

    // By place: where in its block the value lies once it is dealt.
    private readonly ushort[] _dealtTo;

    /// <param name="source">The table's row for each place. None comes twice.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowShuffle(int[] source, int tableRows)
    {
        var places = Places = new int[tableRows];
        Array.Fill(places, -1);
        for (var place = 0; place < source.Length; place++)
            places[source[place]] = place;
        _dealtTo = new ushort[source.Length];
        var dealt = new ushort[Blocks];
        foreach (var place in places)
        {
            if (place >= 0)
                _dealtTo[place] = dealt[place >> BlockBits]++;
        }
    }

    /// <summary>For each row of the table, its place, or -1.</summary>
    public int[] Places { get; }

    private int Blocks => (_dealtTo.Length + BlockRows - 1) / BlockRows;

    /// <summary>picked[place] = values[source[place]]. It overwrites some of the values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(double[] values, double[] picked)
    {
        var places = Places;
        var next = new int[Blocks];
        for (var block = 0; block < next.Length; block++)
            next[block] = block * BlockRows;
        for (var row = 0; row < places.Length; row++)
        {
            if (places[row] >= 0)
                picked[next[places[row] >> BlockBits]++] = values[row];
        }

        for (var start = 0; start < picked.Length; start += BlockRows)
        {
            var block = picked.AsSpan(start, Math.Min(BlockRows, picked.Length - start));
            var dealtTo = _dealtTo.AsSpan(start, block.Length);
            block.CopyTo(values);
            for (var place = 0; place < block.Length; place++)
                block[place] = values[dealtTo[place]];
        }
    }
}
