namespace CounterfactualDensity.Influence;

/// <summary>One row of a block at a time, with its score, as the accumulators read it.</summary>
internal sealed class RowInfluence(HeldOutBlock block, AipwScore score)
{
    private readonly double[] _psi = new double[block.Rows.Arms * block.Grid.Features];

    public HeldOutBlock Block => block;

    /// <summary>The current row's place in the block.</summary>
    public int Row { get; private set; }

    public ScoreWeights Weights { get; private set; }

    public int Arm => block.Rows.Arm[Row];

    /// <summary>The sampling weight.</summary>
    public double Weight => block.Rows.Weight?[Row] ?? 1;

    /// <inheritdoc cref="Population.Tilt"/>
    public double Tilt => Weights.Tilt;

    /// <summary>Whether the row is any part of the analysis.</summary>
    public bool Counts => Weight > 0 && Tilt > 0;

    /// <summary>The sampling weight times the row's weight in the target population.</summary>
    public double PopulationWeight => Weight * Weights.Population;

    /// <inheritdoc cref="HeldOutBlock.Slot"/>
    public int Slot => block.Slot(Row);

    /// <summary>t / pi of the row's own arm, as the score uses it, or zero where the outcome is missing.</summary>
    public double InverseProbability => Weights.Residual;

    /// <summary>[Arms * Features].</summary>
    public ReadOnlySpan<double> Mu => block.Mu(Row);

    /// <summary>[Arms * Features].</summary>
    public ReadOnlySpan<double> Psi => _psi;

    /// <summary>The outcome as the value feature has it.</summary>
    public double Value => block.Value(Row);

    /// <summary>The mean of <see cref="Value"/> under an arm, by the outcome model.</summary>
    public double PredictedValue(int arm) => Mu[arm * block.Grid.Features + block.Grid.ValueFeature];

    /// <inheritdoc cref="HeldOutBlock.Propensity"/>
    public double Propensity(int arm) => block.Propensity(Row, arm);

    /// <inheritdoc cref="HeldOutBlock.Observed"/>
    public double ObservedProbability(int arm) => block.Observed(Row, arm);

    public bool IsClipped(int arm) => block.ObservedInArm(Row, arm) < score.Floor(block, Row, arm, Tilt);

    public void MoveTo(int row)
    {
        Row = row;
        Weights = score.Evaluate(block, row, _psi);
    }
}
