using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CounterfactualDensity.Learners;

/// <summary>
/// The design matrix X of all covariates' terms, which is never formed. Its products are taken with eight vectors at
/// once, one in each lane, at the cost of one visit to each stored cell.
/// </summary>
internal sealed class RidgeDesign
{
    private readonly ColumnTerms[] _terms;
    private readonly int[] _starts;
    private readonly int _mostCodes;

    /// <param name="cosines">By covariate: see <see cref="ColumnTerms.Of"/>.</param>
    public RidgeDesign(BinnedColumn[] columns, int[] cosines)
    {
        _terms = [.. columns.Select((column, index) => ColumnTerms.Of(column.Bins, cosines[index]))];
        _starts = new int[columns.Length + 1];
        for (var index = 0; index < columns.Length; index++)
        {
            _starts[index + 1] = _starts[index] + _terms[index].Count;
            _mostCodes = Math.Max(_mostCodes, columns[index].Bins.Count);
        }
    }

    public int Count => _starts[^1];

    public Range TermsOf(int covariate) => _starts[covariate].._starts[covariate + 1];

    /// <summary>
    /// The coefficients as a table for each covariate that is zero at its usual code: [covariate][code].
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector256<float>[][] Tables(
        BinnedColumn[] columns,
        Vector256<float>[] coefficients,
        Vector256<float>[][]? reused = null
    )
    {
        var tables = reused ?? Array.ConvertAll(columns, column => new Vector256<float>[column.Bins.Count]);
        for (var index = 0; index < tables.Length; index++)
        {
            var table = tables[index];
            Array.Clear(table);
            var term = _starts[index];
            foreach (var code in _terms[index].Indicators)
                table[code] = coefficients[term++];
            foreach (var curve in _terms[index].Curves)
            {
                var coefficient = coefficients[term++];
                for (var code = 0; code < table.Length; code++)
                    table[code] += coefficient * curve[code];
            }

            var usual = table[columns[index].Bins.Usual];
            for (var code = 0; code < table.Length; code++)
                table[code] -= usual;
        }

        return tables;
    }

    /// <summary>byRow += X coefficients, up to a constant, from their <see cref="Tables"/>.</summary>
    public static void AddTo(BinnedColumn[] columns, Vector256<float>[][] tables, Vector256<float>[] byRow)
    {
        for (var index = 0; index < columns.Length; index++)
            columns[index].AddTo(byRow, tables[index]);
    }

    /// <summary>byTerm = X' byRow, for values that add up to zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddUp(BinnedColumn[] columns, Vector256<float>[] byRow, Vector256<float>[] byTerm)
    {
        var byCode = new Vector256<float>[_mostCodes];
        for (var index = 0; index < columns.Length; index++)
        {
            var sums = byCode.AsSpan(0, columns[index].Bins.Count);
            sums.Clear();
            columns[index].AddUp(byRow, byCode);
            var total = Vector256<float>.Zero;
            foreach (var sum in sums)
                total += sum;
            sums[columns[index].Bins.Usual] -= total;

            var term = _starts[index];
            foreach (var code in _terms[index].Indicators)
                byTerm[term++] = sums[code];
            foreach (var curve in _terms[index].Curves)
            {
                var product = Vector256<float>.Zero;
                for (var code = 0; code < sums.Length; code++)
                    product += sums[code] * curve[code];
                byTerm[term++] = product;
            }
        }
    }

    /// <summary>Each term's weighted sum of squares about its mean: [terms].</summary>
    public float[] Information(BinnedColumn[] columns, float[] weight)
    {
        var total = 0.0;
        foreach (var own in weight)
            total += own;
        var information = new float[Count];
        var histogram = new double[2 * _mostCodes];
        for (var index = 0; index < columns.Length; index++)
        {
            var bins = columns[index].Bins;
            Array.Clear(histogram, 0, 2 * bins.Count);
            columns[index].AddUp(weight, weight, histogram);
            var rest = total;
            for (var code = 0; code < bins.Count; code++)
                rest -= histogram[2 * code];
            histogram[2 * bins.Usual] += rest;

            var term = _starts[index];
            foreach (var code in _terms[index].Indicators)
                information[term++] = (float)Math.Max(histogram[2 * code] * (1 - histogram[2 * code] / total), 0);
            foreach (var curve in _terms[index].Curves)
            {
                var first = 0.0;
                var second = 0.0;
                for (var code = 0; code < bins.Count; code++)
                {
                    first += histogram[2 * code] * curve[code];
                    second += histogram[2 * code] * curve[code] * curve[code];
                }

                information[term++] = (float)Math.Max(second - first * first / total, 0);
            }
        }

        return information;
    }
}
