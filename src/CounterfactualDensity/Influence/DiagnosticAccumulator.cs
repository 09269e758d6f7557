using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Influence;

/// <summary>Builds one subgroup's <see cref="DiagnosticSums"/>, unit by unit.</summary>
internal sealed class DiagnosticAccumulator(int arms, BalanceTerm[] terms, bool clustered, Timeline? timeline)
{
    private readonly double[] _unitInverse = new double[arms];
    private readonly double[] _unitTerms = new double[arms * terms.Length];
    private readonly UnitPrediction[] _unitPredictions = new UnitPrediction[arms];
    private double _unitWeight;
    private double _unitPopulation;

    public DiagnosticSums Sums { get; } =
        new(arms, terms, clustered) { FollowUp = timeline is null ? null : new FollowUpSums(arms, timeline.Steps) };

    public void Add(RowInfluence row, RowDiagnostics described)
    {
        var own = row.Arm;
        var weight = row.Weight;
        var sums = Sums;
        var population = row.PopulationWeight;
        _unitWeight += weight;
        _unitPopulation += population;
        for (var arm = 0; arm < arms; arm++)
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
        VectorMath.AddScaled(sums.Of(own, TermSum.Plain), weight, described.Values);
        VectorMath.AddScaled(sums.Of(own, TermSum.Squared), weight, described.Squares);
        if (population != weight)
        {
            VectorMath.AddScaled(sums.Of(own, TermSum.Tilted), population - weight, described.Values);
            VectorMath.AddScaled(sums.Of(own, TermSum.SquaredTilted), population - weight, described.Squares);
        }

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
        VectorMath.AddScaled(_unitTerms.AsSpan(own * terms.Length, terms.Length), inverse, described.Values);
    }

    public void CloseUnit()
    {
        Sums.Weight += _unitWeight;
        Sums.SquaredWeight += Square(_unitWeight);
        Sums.Population += _unitPopulation;
        Sums.SquaredPopulation += Square(_unitPopulation);
        for (var arm = 0; arm < arms; arm++)
            ClosePrediction(arm);
        _unitWeight = 0;
        _unitPopulation = 0;
        for (var arm = 0; arm < arms; arm++)
        {
            if (_unitInverse[arm] == 0)
                continue;
            var unit = _unitTerms.AsSpan(arm * terms.Length, terms.Length);
            Sums[arm, ArmSum.SquaredUnitInverse] += Square(_unitInverse[arm]);
            VectorMath.AddScaled(Sums.Of(arm, TermSum.Weighted), 1, unit);
            VectorMath.AddScaled(Sums.Of(arm, TermSum.Crossed), _unitInverse[arm], unit);
            var squares = Sums.Of(arm, TermSum.SquaredWeighted);
            for (var term = 0; term < unit.Length; term++)
                squares[term] += Square(unit[term]);
            unit.Clear();
            _unitInverse[arm] = 0;
        }
    }

    private static double Square(double value) => value * value;

    private void ClosePrediction(int arm)
    {
        var unit = _unitPredictions[arm];
        var gap = unit.Weighted - unit.All;
        var excess = _unitInverse[arm] - _unitPopulation;
        Sums[arm, ArmSum.Predicted] += unit.All;
        Sums[arm, ArmSum.Gap] += gap;
        Sums[arm, ArmSum.SquaredGap] += gap * gap;
        Sums[arm, ArmSum.GapTimesExcess] += gap * excess;
        Sums[arm, ArmSum.SquaredExcess] += excess * excess;
        Sums[arm, ArmSum.SquaredResidual] += unit.Residual * unit.Residual;
        _unitPredictions[arm] = default;
    }

    /// <summary>One unit's sums of p m, v m and v (y - m): see <see cref="ArmSum"/>.</summary>
    private record struct UnitPrediction(double All, double Weighted, double Residual);
}
