using System.Runtime.CompilerServices;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Influence;

/// <summary>What the diagnostics need of the current row, worked out once for all the subgroups that hold it.</summary>
internal sealed class RowDiagnostics
{
    private readonly double[] _positionOfSlot;
    private readonly double[] _positionOfFeature;

    public RowDiagnostics(RowSet rows, OutcomeGrid grid)
    {
        Terms = BalanceTerm.Of(rows.Covariates);
        Values = new double[Terms.Length];
        Squares = new double[Terms.Length];
        LogBins = new int[rows.Arms];

        // The outcome model is scored on the place of the outcome's slot among all slots, which no wild value can sway.
        var middles = new double[grid.Slots];
        for (var cell = 0; cell < grid.Cells; cell++)
            middles[cell] = grid.Scale.FromUnit((grid.Edges[cell] + grid.Edges[cell + 1]) / 2);
        grid.Atoms.CopyTo(middles, grid.Cells);
        middles[^2] = double.NegativeInfinity;
        middles[^1] = double.PositiveInfinity;
        _positionOfSlot = Array.ConvertAll(Ranks.Of(middles), rank => (double)rank);
        _positionOfFeature = new double[grid.Features];
        for (var slot = 0; slot < grid.Slots; slot++)
        {
            if (slot < grid.Cells)
                _positionOfFeature[OutcomeGrid.LevelFeature(slot)] = _positionOfSlot[slot] / grid.Level(slot);
            else
                _positionOfFeature[grid.AtomFeature(slot - grid.Cells)] = _positionOfSlot[slot];
        }
    }

    public BalanceTerm[] Terms { get; }

    /// <summary>[Terms].</summary>
    public double[] Values { get; }

    /// <summary>[Terms].</summary>
    public double[] Squares { get; }

    /// <summary>By arm: see <see cref="DiagnosticSums.LogBinOf"/>.</summary>
    public int[] LogBins { get; }

    /// <summary>The observed outcome's place among the slots, from 0 to 1.</summary>
    public double Position { get; private set; }

    /// <summary>The outcome model's mean of <see cref="Position"/>.</summary>
    public double PredictedPosition { get; private set; }

    public void Describe(RowInfluence row)
    {
        for (var index = 0; index < Terms.Length; index++)
        {
            var term = Terms[index];
            var column = row.Block.Rows.Covariates[Terms[index].Covariate];
            var code = column.Codes[row.Row];
            double value =
                term.Code == BalanceTerm.OwnValue
                    ? column.Bins.Values[code]
                    : Unsafe.BitCast<bool, byte>(code == term.Code);
            Values[index] = value;
            Squares[index] = value * value;
        }

        for (var arm = 0; arm < LogBins.Length; arm++)
            LogBins[arm] = DiagnosticSums.LogBinOf(row.Propensity(arm) * row.ObservedProbability(arm));
        if (row.Slot < 0)
            return;
        var mu = row.Mu.Slice(row.Arm * _positionOfFeature.Length, _positionOfFeature.Length);
        var predicted = 0.0;
        for (var feature = 0; feature < mu.Length; feature++)
            predicted += mu[feature] * _positionOfFeature[feature];
        Position = _positionOfSlot[row.Slot];
        PredictedPosition = predicted;
    }
}
