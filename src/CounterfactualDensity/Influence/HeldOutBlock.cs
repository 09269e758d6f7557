using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Influence;

/// <summary>Some held-out rows with their predicted nuisances. One block's buffers serve a whole pass.</summary>
/// <param name="capacity">The most rows that it holds at a time.</param>
internal sealed class HeldOutBlock(OutcomeGrid grid, int arms, int capacity, Nuisances models)
{
    private readonly double[] _mu = new double[capacity * arms * grid.Features];
    private readonly int[] _slots = new int[capacity];
    private readonly double[]?[] _observed = new double[]?[arms];
    private readonly SlotPositions _positions = new(grid);
    private readonly double[] _predictedPositions = new double[capacity];
    private readonly double[] _propensity = new double[capacity * arms];
    private int[] _scratch = [];

    public OutcomeGrid Grid => grid;

    public RowSet Rows { get; private set; } = new([], [], arms, null, null);

    /// <summary>NaN is missing.</summary>
    public double[] Y { get; private set; } = [];

    /// <summary>Null unless the outcome is a time to an event.</summary>
    public CensoredBlock? Censored { get; } = models.Outcome.Censored is { } law ? new(grid, capacity, law) : null;

    public bool IsPropensityKnown => models.Treatment.IsKnown;

    public void Load(RowSet rows, double[] y)
    {
        Rows = rows;
        Y = y;
        var propensity = models.Treatment.Predict(rows);
        for (var arm = 0; arm < arms; arm++)
            _observed[arm] = models.Outcome.Observed(rows, arm);
        for (var row = 0; row < y.Length; row++)
        {
            for (var arm = 0; arm < arms; arm++)
                _propensity[row * arms + arm] = propensity[arm][row];
            _slots[row] = double.IsNaN(y[row]) ? -1 : grid.SlotOf(grid.Timeline?.Seen(y[row]) ?? y[row]);
        }

        if (Censored is not null)
        {
            Censored.Load(rows, y, _mu);
            return;
        }

        var prognoses = models.Outcome.Law.PredictByForests(rows, propensity, grid, _mu, ref _scratch);
        for (var row = 0; row < y.Length; row++)
            _predictedPositions[row] = _positions.Mean(Mu(row).Slice(rows.Arm[row] * grid.Features, grid.Features));
        models.Outcome.Law.AddRidge(rows, prognoses, grid, _mu);
    }

    /// <summary>
    /// See <see cref="OutcomeGrid.SlotOf"/>; -1 where the outcome is missing. A censored row counts at the horizon.
    /// </summary>
    public int Slot(int row) => _slots[row];

    /// <summary>An observed outcome's place among the <see cref="SlotPositions"/>.</summary>
    public double Position(int row) =>
        Censored is null ? _positions.Of(_slots[row]) : _positions.Mean(Censored.Observed(row));

    /// <summary>An observed outcome as the value feature has it.</summary>
    public double Value(int row) =>
        Censored is null ? (Y[row] - grid.Centre) / grid.Spread : Censored.Observed(row)[^1];

    /// <summary>
    /// Its mean by the forests alone. The ridge gives up fit for less bias, so fit is judged without it.
    /// </summary>
    public double PredictedPosition(int row) =>
        Censored is null ? _predictedPositions[row] : _positions.Mean(Censored.PlainLaw(row));

    /// <inheritdoc cref="OutcomeModel.Share"/>
    public double Share(int arm) => models.Outcome.Share(arm);

    /// <summary>E[h(Y) | X, A = a] for every arm: [Arms * Features].</summary>
    public ReadOnlySpan<double> Mu(int row) => _mu.AsSpan(row * arms * grid.Features, arms * grid.Features);

    /// <summary>P(A = arm | X), not clipped.</summary>
    public double Propensity(int row, int arm) => _propensity[row * arms + arm];

    /// <summary>The same for every arm: [Arms].</summary>
    public ReadOnlySpan<double> Propensities(int row) => _propensity.AsSpan(row * arms, arms);

    /// <summary>P(Y observed | X, A = arm), not clipped.</summary>
    public double Observed(int row, int arm) => _observed[arm]?[row] ?? 1;

    /// <summary>pi = P(A = arm, Y observed | X), not clipped.</summary>
    public double ObservedInArm(int row, int arm) => Propensity(row, arm) * Observed(row, arm);

    /// <summary>target += factor * h(Y), or what stands for it, for a row with an outcome: [Features].</summary>
    public void AddFeatures(int row, double factor, Span<double> target)
    {
        if (Censored is null)
            grid.AddFeatures(Y[row], _slots[row], factor, target);
        else
            VectorMath.AddScaled(target, factor, Censored.Observed(row));
    }
}
