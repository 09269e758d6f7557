using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Influence;

/// <summary>
/// Builds one subgroup's <see cref="InfluenceSums"/>. Units wait in a batch for the outer-product kernel.
/// </summary>
internal sealed class InfluenceAccumulator(int arms, OutcomeGrid grid)
{
    private const int BatchUnits = 96;

    private readonly InfluenceSums _sums = new(arms, grid.Features, grid.Slots);
    private readonly int _stride = OuterProducts.Stride(arms * grid.Features);
    private readonly double[] _batch = new double[BatchUnits * OuterProducts.Stride(arms * grid.Features)];
    private readonly double[] _unitArmWeight = new double[arms];
    private int _waiting;
    private double _unitWeight;

    private Span<double> Unit => _batch.AsSpan(_waiting * _stride, _sums.Size);

    public void Add(RowInfluence row)
    {
        _sums.Rows++;
        _unitWeight += row.PopulationWeight;
        VectorMath.AddScaled(Unit, row.Weight, row.Psi);
        VectorMath.AddScaled(_sums.Mu, row.PopulationWeight, row.Mu);
        if (row.Slot < 0)
            return;
        _sums.Counts[row.Arm * _sums.Slots + row.Slot]++;
        _unitArmWeight[row.Arm] += row.Weight * row.InverseProbability;
    }

    /// <summary>Ends the unit that the rows since the last call make up.</summary>
    public void CloseUnit()
    {
        _sums.AddUnit(_unitWeight);
        VectorMath.AddScaled(_sums.Psi, 1, Unit);
        VectorMath.AddScaled(_sums.WeightedPsi, _unitWeight, Unit);
        for (var arm = 0; arm < arms; arm++)
        {
            if (_unitArmWeight[arm] == 0)
                continue;
            _sums.ObservedUnits[arm]++;
            _sums.ArmWeight[arm] += _unitArmWeight[arm];
            _sums.SquaredArmWeight[arm] += _unitArmWeight[arm] * _unitArmWeight[arm];
            _unitArmWeight[arm] = 0;
        }

        _unitWeight = 0;
        if (++_waiting == BatchUnits)
            Flush();
    }

    public InfluenceSums Finish()
    {
        Flush();
        return _sums;
    }

    private void Flush()
    {
        var waiting = _batch.AsSpan(0, _waiting * _stride);
        OuterProducts.Add(waiting, _sums.Size, _sums.Products);
        waiting.Clear();
        _waiting = 0;
    }
}
