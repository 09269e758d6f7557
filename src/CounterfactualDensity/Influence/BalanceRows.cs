using System.Runtime.CompilerServices;
using CounterfactualDensity.Learners;

namespace CounterfactualDensity.Influence;

/// <summary>How far a row's value of a balance term is from that term's baseline.</summary>
internal readonly record struct BalanceEntry(int Term, double Offset);

/// <summary>
/// The balance terms of a block of rows, as a list for each row. A sparse covariate's terms have its usual code's
/// values as their baselines, and are listed only for its other rows. So a row costs by its non-zero cells.
/// </summary>
internal sealed class BalanceRows
{
    // [term][code]: the term's value, less its baseline.
    private readonly double[][] _offsets;
    private BalanceEntry[] _entries = [];
    private int[] _starts = [];
    private int[] _ends = [];

    public BalanceRows(BinnedColumn[] covariates)
    {
        Terms = BalanceTerm.Of(covariates);
        Baselines = Array.ConvertAll(Terms, term =>
            covariates[term.Covariate] is SparseColumn { Bins: var bins } ? term.ValueAt(bins, bins.Usual) : 0
        );
        _offsets =
        [
            .. Terms.Select((term, index) => OffsetsOf(term, covariates[term.Covariate].Bins, Baselines[index])),
        ];
    }

    public BalanceTerm[] Terms { get; }

    /// <summary>[Terms].</summary>
    public double[] Baselines { get; }

    public ReadOnlySpan<BalanceEntry> this[int row] => _entries.AsSpan(_starts[row].._ends[row]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(RowSet block)
    {
        MakeRoom(block);
        for (var term = 0; term < Terms.Length; term++)
        {
            var offsets = _offsets[term];
            var column = block.Covariates[Terms[term].Covariate];
            if (column is SparseColumn sparse)
            {
                for (var entry = 0; entry < sparse.Listed.Length; entry++)
                    _entries[_ends[sparse.Listed[entry]]++] = new BalanceEntry(term, offsets[sparse.CodeAt(entry)]);
                continue;
            }

            var codes = column.Dense().Codes;
            for (var row = 0; row < codes.Length; row++)
                _entries[_ends[row]++] = new BalanceEntry(term, offsets[codes[row]]);
        }
    }

    private static double[] OffsetsOf(BalanceTerm term, ColumnBins bins, double baseline) =>
        [.. Enumerable.Range(0, bins.Count).Select(code => term.ValueAt(bins, code) - baseline)];

    private void MakeRoom(RowSet block)
    {
        var sparseEntries = new int[block.Count];
        var denseTerms = 0;
        foreach (var term in Terms)
        {
            if (block.Covariates[term.Covariate] is not SparseColumn sparse)
            {
                denseTerms++;
                continue;
            }

            foreach (var row in sparse.Listed)
                sparseEntries[row]++;
        }

        _starts = new int[block.Count];
        var total = 0;
        for (var row = 0; row < _starts.Length; row++)
        {
            _starts[row] = total;
            total += denseTerms + sparseEntries[row];
        }

        _ends = [.. _starts];
        if (_entries.Length < total)
            _entries = new BalanceEntry[total + total / 8];
    }
}
