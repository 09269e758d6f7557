using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Influence;

/// <summary>Adds units' scores to their sums. They wait in a batch for the outer-product kernel.</summary>
internal sealed class UnitBatch(InfluenceSums sums)
{
    public const int BatchUnits = 96;

    private readonly int _stride = OuterProducts.Stride(sums.Size);
    private readonly double[] _batch = new double[BatchUnits * OuterProducts.Stride(sums.Size)];
    private int _waiting;
    private double _unitWeight;

    public InfluenceSums Sums => sums;

    private Span<double> Unit => _batch.AsSpan(_waiting * _stride, sums.Size);

    /// <param name="psi">The row's score: [Size].</param>
    public void Add(RowInfluence row, ReadOnlySpan<double> psi)
    {
        sums.Rows++;
        _unitWeight += row.PopulationWeight;
        VectorMath.AddScaled(Unit, row.Weight, psi);
    }

    /// <summary>Ends the unit that the rows since the last call make up.</summary>
    public void CloseUnit()
    {
        sums.AddUnit(_unitWeight);
        VectorMath.AddScaled(sums.Psi, 1, Unit);
        VectorMath.AddScaled(sums.WeightedPsi, _unitWeight, Unit);
        _unitWeight = 0;
        if (++_waiting == BatchUnits)
            Flush();
    }

    public InfluenceSums Finish()
    {
        Flush();
        return sums;
    }

    private void Flush()
    {
        var waiting = _batch.AsSpan(0, _waiting * _stride);
        OuterProducts.Add(waiting, sums.Size, sums.Products);
        waiting.Clear();
        _waiting = 0;
    }
}
