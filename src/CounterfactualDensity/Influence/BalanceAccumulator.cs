using System.Runtime.CompilerServices;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Influence;

/// <summary>
/// Builds each arm's <see cref="TermSum"/>s. A term is z = b + d, for its baseline b. Rows add only what depends on
/// their offsets d, and <see cref="Finish"/> adds what b gives to all of them.
/// </summary>
internal sealed class BalanceAccumulator(DiagnosticSums sums, BalanceRows rows)
{
    // [arm][term]: the open unit's sum of v d. Only the terms that are noted for the arm can differ from zero.
    private readonly double[][] _unit = Matrix.Zero(sums.Arms, rows.Terms.Length);
    private readonly List<int>[] _noted = [.. Enumerable.Range(0, sums.Arms).Select(_ => new List<int>())];

    // By arm: the sum of p - w.
    private readonly double[] _tilt = new double[sums.Arms];

    /// <summary>Adds a row's w and p, as <see cref="ArmSum"/> names them.</summary>
    public void Add(int row, int arm, double weight, double population)
    {
        AddMoments(rows[row], weight, sums.Of(arm, TermSum.Plain), sums.Of(arm, TermSum.Squared));
        if (population == weight)
            return;

        _tilt[arm] += population - weight;
        AddMoments(rows[row], population - weight, sums.Of(arm, TermSum.Tilted), sums.Of(arm, TermSum.SquaredTilted));
    }

    /// <summary>Adds an observed row's v to the open unit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddInverse(int row, int arm, double inverse)
    {
        var unit = _unit[arm];
        var noted = _noted[arm];
        foreach (var (term, offset) in rows[row])
        {
            if (unit[term] == 0 && offset != 0)
                noted.Add(term);
            unit[term] += inverse * offset;
        }
    }

    /// <param name="inverse">The unit's sum of v in the arm.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CloseUnit(int arm, double inverse)
    {
        var unit = _unit[arm];
        var weighted = sums.Of(arm, TermSum.Weighted);
        var crossed = sums.Of(arm, TermSum.Crossed);
        var squares = sums.Of(arm, TermSum.SquaredWeighted);

        // A term that was noted twice is zero the second time.
        foreach (var term in _noted[arm])
        {
            weighted[term] += unit[term];
            crossed[term] += inverse * unit[term];
            squares[term] += unit[term] * unit[term];
            unit[term] = 0;
        }

        _noted[arm].Clear();
    }

    /// <summary>Once, after the arms' own sums are complete.</summary>
    public void Finish()
    {
        for (var arm = 0; arm < sums.Arms; arm++)
        {
            Shift(sums.Of(arm, TermSum.Plain), sums.Of(arm, TermSum.Squared), sums[arm, ArmSum.Weight]);
            Shift(sums.Of(arm, TermSum.Tilted), sums.Of(arm, TermSum.SquaredTilted), _tilt[arm]);

            // B / v is a unit's mean of z, so these two are its moments with the weights v^2.
            Shift(
                sums.Of(arm, TermSum.Crossed),
                sums.Of(arm, TermSum.SquaredWeighted),
                sums[arm, ArmSum.SquaredUnitInverse]
            );
            VectorMath.AddScaled(sums.Of(arm, TermSum.Weighted), sums[arm, ArmSum.Inverse], rows.Baselines);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddMoments(
        ReadOnlySpan<BalanceEntry> row,
        double weight,
        Span<double> first,
        Span<double> second
    )
    {
        foreach (var (term, offset) in row)
        {
            first[term] += weight * offset;
            second[term] += weight * offset * offset;
        }
    }

    // From the weighted sums of d and d^2 to those of z and z^2.
    private void Shift(Span<double> first, Span<double> second, double weight)
    {
        for (var term = 0; term < first.Length; term++)
        {
            var baseline = rows.Baselines[term];
            second[term] += baseline * (2 * first[term] + baseline * weight);
            first[term] += baseline * weight;
        }
    }
}
