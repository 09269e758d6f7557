using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Influence;

/// <summary>
/// The nuisances of a block of rows, and the influence vector of one row at a time:
/// psi_a = mu_a(X) + 1(A = a, Y observed) / pi_a(X) * (h(Y) - mu_a(X)), with pi_a = P(A = a, Y observed | X), clipped.
/// </summary>
internal sealed class RowInfluence(
    OutcomeGrid grid,
    int arms,
    int capacity,
    TreatmentModel treatment,
    OutcomeModel outcome,
    double clip
)
{
    private readonly double[] _mu = new double[capacity * arms * grid.Features];
    private readonly double[] _psi = new double[arms * grid.Features];
    private double[][] _propensity = [];
    private double[]?[] _observed = [];
    private double[] _y = [];
    private int[] _scratch = [];

    public RowSet Block { get; private set; } = new([], [], arms, null, null);

    /// <summary>The current row's place in the block.</summary>
    public int Row { get; private set; }

    public int Arm => Block.Arm[Row];

    public double Weight => Block.Weight?[Row] ?? 1;

    /// <summary>See <see cref="OutcomeGrid.SlotOf"/>; -1 where the outcome is missing.</summary>
    public int Slot { get; private set; }

    /// <summary>1 / pi of the row's own arm, or zero where the outcome is missing.</summary>
    public double InverseProbability { get; private set; }

    /// <summary>[Arms * Features].</summary>
    public ReadOnlySpan<double> Mu => _mu.AsSpan(Row * _psi.Length, _psi.Length);

    /// <summary>[Arms * Features].</summary>
    public ReadOnlySpan<double> Psi => _psi;

    /// <summary>P(A = arm | X), not clipped.</summary>
    public double Propensity(int arm) => _propensity[arm][Row];

    /// <summary>P(Y observed | X, A = arm), not clipped.</summary>
    public double ObservedProbability(int arm) => _observed[arm]?[Row] ?? 1;

    public bool IsClipped(int arm) => Propensity(arm) * ObservedProbability(arm) < Floor(arm);

    /// <summary>Predicts the nuisances of at most the capacity's number of rows.</summary>
    public void Load(RowSet block, double[] y)
    {
        Block = block;
        _y = y;
        _propensity = treatment.Predict(block);
        _observed = new double[]?[arms];
        for (var arm = 0; arm < arms; arm++)
            _observed[arm] = outcome.Observed(block, arm);
        outcome.Predict(block, _propensity, grid, _mu, ref _scratch);
    }

    public void MoveTo(int row)
    {
        Row = row;
        Slot = -1;
        InverseProbability = 0;
        Mu.CopyTo(_psi);
        var y = _y[row];
        if (double.IsNaN(y))
            return;

        var inverse = 1 / Math.Max(Propensity(Arm) * ObservedProbability(Arm), Floor(Arm));
        Slot = grid.SlotOf(y);
        InverseProbability = inverse;
        var own = _psi.AsSpan(Arm * grid.Features, grid.Features);
        VectorMath.AddScaled(own, -inverse, own);
        own[grid.ValueFeature] += inverse * (y - grid.Centre) / grid.Spread;
        if (Slot < grid.Cells)
        {
            own[OutcomeGrid.LevelFeature(Slot)] += inverse * grid.Level(Slot);
            own[OutcomeGrid.SlopeFeature(Slot)] += inverse * grid.Slope(Slot, grid.Scale.ToUnit(y));
        }
        else
        {
            own[grid.AtomFeature(Slot - grid.Cells)] += inverse;
        }
    }

    // Clipping guards against errors of estimation, so a known propensity is exempt.
    private double Floor(int arm) => treatment.IsKnown ? clip * Propensity(arm) : clip;
}
