using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Influence;

/// <summary>Builds one subgroup's <see cref="DiagnosticSums"/>, unit by unit.</summary>
internal sealed class DiagnosticAccumulator
{
    private readonly int _arms;
    private readonly DiagnosticSums _sums;
    private readonly BalanceAccumulator _balance;
    private readonly double[] _unitInverse;
    private readonly UnitPrediction[] _unitPredictions;
    private double _unitWeight;
    private double _unitPopulation;

    public DiagnosticAccumulator(int arms, BalanceRows balance, bool clustered, Timeline? timeline)
    {
        _arms = arms;
        _sums = new DiagnosticSums(arms, balance.Terms, clustered)
        {
            FollowUp = timeline is null ? null : new FollowUpSums(arms, timeline.Steps),
        };
        _balance = new BalanceAccumulator(_sums, balance);
        _unitInverse = new double[arms];
        _unitPredictions = new UnitPrediction[arms];
    }

    public void Add(RowInfluence row, RowDiagnostics described)
    {
        var own = row.Arm;
        var weight = row.Weight;
        var sums = _sums;
        var population = row.PopulationWeight;
        _unitWeight += weight;
        _unitPopulation += population;
        for (var arm = 0; arm < _arms; arm++)
        {
            var propensity = row.Propensity(arm);
            sums.OverlapCounts(arm, arm == own)[
                Math.Min((int)(propensity * DiagnosticSums.OverlapBins), DiagnosticSums.OverlapBins - 1)
            ]++;
            sums.LogHistogram(arm)[described.LogBins[arm]] += population;
            sums[arm, ArmSum.TreatmentError] += weight * Square((arm == own ? 1 : 0) - propensity);
            _unitPredictions[arm].All += population * row.PredictedValue(arm);
            sums[arm, ArmSum.SquaredPredicted] += population * Square(row.PredictedValue(arm));
            if (row.IsClipped(arm))
                sums[arm, ArmSum.Clipped] += population;
        }

        sums[own, ArmSum.Weight] += weight;
        sums[own, ArmSum.SquaredWeight] += weight * weight;
        sums[own, ArmSum.ObservationError] += weight * Square((row.Slot < 0 ? 0 : 1) - row.ObservedProbability(own));
        _balance.Add(row.Row, own, weight, population);
        if (row.Slot < 0)
            return;

        sums.FollowUp?.Add(row);
        var inverse = weight * row.InverseProbability;
        sums[own, ArmSum.ObservedWeight] += weight;
        sums[own, ArmSum.Inverse] += inverse;
        sums[own, ArmSum.SquaredInverse] += inverse * inverse;
        var position = row.Block.Position(row.Row);
        sums[own, ArmSum.Position] += weight * position;
        sums[own, ArmSum.SquaredPosition] += weight * Square(position);
        sums[own, ArmSum.OutcomeError] += weight * Square(position - row.Block.PredictedPosition(row.Row));
        sums[own, ArmSum.ObservedPredicted] += weight * row.PredictedValue(own);
        _unitInverse[own] += inverse;
        _unitPredictions[own].Weighted += inverse * row.PredictedValue(own);
        _unitPredictions[own].Residual += inverse * (row.Value - row.PredictedValue(own));
        _balance.AddInverse(row.Row, own, inverse);
    }

    public void CloseUnit()
    {
        _sums.Weight += _unitWeight;
        _sums.SquaredWeight += Square(_unitWeight);
        _sums.Population += _unitPopulation;
        _sums.SquaredPopulation += Square(_unitPopulation);
        for (var arm = 0; arm < _arms; arm++)
            ClosePrediction(arm);
        _unitWeight = 0;
        _unitPopulation = 0;
        for (var arm = 0; arm < _arms; arm++)
        {
            if (_unitInverse[arm] == 0)
                continue;
            _sums[arm, ArmSum.SquaredUnitInverse] += Square(_unitInverse[arm]);
            _balance.CloseUnit(arm, _unitInverse[arm]);
            _unitInverse[arm] = 0;
        }
    }

    public DiagnosticSums Finish()
    {
        _balance.Finish();
        return _sums;
    }

    private static double Square(double value) => value * value;

    private void ClosePrediction(int arm)
    {
        var unit = _unitPredictions[arm];
        var gap = unit.Weighted - unit.All;
        var excess = _unitInverse[arm] - _unitPopulation;
        _sums[arm, ArmSum.Predicted] += unit.All;
        _sums[arm, ArmSum.Gap] += gap;
        _sums[arm, ArmSum.SquaredGap] += gap * gap;
        _sums[arm, ArmSum.GapTimesExcess] += gap * excess;
        _sums[arm, ArmSum.SquaredExcess] += excess * excess;
        _sums[arm, ArmSum.SquaredResidual] += unit.Residual * unit.Residual;
        _unitPredictions[arm] = default;
    }

    /// <summary>One unit's sums of p m, v m and v (y - m): see <see cref="ArmSum"/>.</summary>
    private record struct UnitPrediction(double All, double Weighted, double Residual);
}
