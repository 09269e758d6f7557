using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Influence;

/// <summary>
/// Each slot's place among all slots, from 0 to 1. The outcome model's fit is judged on this scale, which no wild value
/// can sway.
/// </summary>
internal sealed class SlotPositions
{
    private readonly float[] _bySlot;
    private readonly double[] _byFeature;

    public SlotPositions(OutcomeGrid grid)
    {
        _bySlot = Ranks.Of(grid.SlotValues());
        _byFeature = new double[grid.Features];
        for (var slot = 0; slot < grid.Slots; slot++)
        {
            if (slot < grid.Cells)
                _byFeature[OutcomeGrid.LevelFeature(slot)] = _bySlot[slot] / grid.Level(slot);
            else
                _byFeature[grid.AtomFeature(slot - grid.Cells)] = _bySlot[slot];
        }
    }

    public double Of(int slot) => _bySlot[slot];

    /// <summary>The mean position under a law, given as its [Features].</summary>
    public double Mean(ReadOnlySpan<double> mu) => VectorMath.Dot(mu, _byFeature);
}
