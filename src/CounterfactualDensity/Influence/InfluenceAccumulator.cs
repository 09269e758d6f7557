using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Influence;

/// <summary>Builds one subgroup's <see cref="InfluenceSums"/>, unit by unit.</summary>
internal sealed class InfluenceAccumulator(int arms, OutcomeGrid grid)
{
    private readonly UnitBatch _units = new(new InfluenceSums(arms, grid.Features, grid.Slots));
    private readonly double[] _unitArmWeight = new double[arms];

    private InfluenceSums Sums => _units.Sums;

    public void Add(RowInfluence row)
    {
        _units.Add(row, row.Psi);
        VectorMath.AddScaled(Sums.Mu, row.PopulationWeight, row.Mu);
        if (row.Slot < 0)
            return;

        Sums.Counts[row.Arm * Sums.Slots + row.Slot]++;
        _unitArmWeight[row.Arm] += row.Weight * row.InverseProbability;
    }

    /// <inheritdoc cref="UnitBatch.CloseUnit"/>
    public void CloseUnit()
    {
        _units.CloseUnit();
        for (var arm = 0; arm < arms; arm++)
        {
            if (_unitArmWeight[arm] == 0)
                continue;
            Sums.ObservedUnits[arm]++;
            Sums.ArmWeight[arm] += _unitArmWeight[arm];
            Sums.SquaredArmWeight[arm] += _unitArmWeight[arm] * _unitArmWeight[arm];
            _unitArmWeight[arm] = 0;
        }
    }

    public InfluenceSums Finish() => _units.Finish();
}
