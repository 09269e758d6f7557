using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Influence;

/// <summary>Builds one subgroup's <see cref="DiagnosticSums"/>, unit by unit.</summary>
internal sealed class DiagnosticAccumulator(int arms, BalanceTerm[] terms, bool clustered)
{
    private readonly double[] _unitInverse = new double[arms];
    private readonly double[] _unitTerms = new double[arms * terms.Length];
    private double _unitWeight;

    public DiagnosticSums Sums { get; } = new(arms, terms, clustered);

    public void Add(RowInfluence row, RowDiagnostics described)
    {
        var own = row.Arm;
        var weight = row.Weight;
        var sums = Sums;
        _unitWeight += weight;
        for (var arm = 0; arm < arms; arm++)
        {
            var propensity = row.Propensity(arm);
            sums.OverlapCounts(arm, arm == own)[
                Math.Min((int)(propensity * DiagnosticSums.OverlapBins), DiagnosticSums.OverlapBins - 1)
            ]++;
            sums.LogHistogram(arm)[described.LogBins[arm]] += weight;
            sums[arm, ArmSum.TreatmentError] += weight * Square((arm == own ? 1 : 0) - propensity);
            if (row.IsClipped(arm))
                sums[arm, ArmSum.Clipped] += weight;
        }

        sums[own, ArmSum.Weight] += weight;
        sums[own, ArmSum.SquaredWeight] += weight * weight;
        sums[own, ArmSum.ObservationError] += weight * Square((row.Slot < 0 ? 0 : 1) - row.ObservedProbability(own));
        VectorMath.AddScaled(sums.Of(own, TermSum.Plain), weight, described.Values);
        VectorMath.AddScaled(sums.Of(own, TermSum.Squared), weight, described.Squares);
        if (row.Slot < 0)
            return;

        var inverse = weight * row.InverseProbability;
        sums[own, ArmSum.ObservedWeight] += weight;
        sums[own, ArmSum.Inverse] += inverse;
        sums[own, ArmSum.SquaredInverse] += inverse * inverse;
        sums[own, ArmSum.Position] += weight * described.Position;
        sums[own, ArmSum.SquaredPosition] += weight * Square(described.Position);
        sums[own, ArmSum.OutcomeError] += weight * Square(described.Position - described.PredictedPosition);
        _unitInverse[own] += inverse;
        VectorMath.AddScaled(_unitTerms.AsSpan(own * terms.Length, terms.Length), inverse, described.Values);
    }

    public void CloseUnit()
    {
        Sums.Weight += _unitWeight;
        Sums.SquaredWeight += Square(_unitWeight);
        _unitWeight = 0;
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
}
