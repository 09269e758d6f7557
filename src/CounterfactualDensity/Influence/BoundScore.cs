using System.Runtime.CompilerServices;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Influence;

/// <summary>The factors on a row's two shifts in a <see cref="BoundScore"/>, for one arm.</summary>
/// <param name="Expected">On k - m.</param>
/// <param name="Observed">On R - Z. Zero unless the row's outcome was seen in the arm.</param>
/// <param name="Unseen">The part of the population that the row stands for and that is not in the arm.</param>
internal readonly record struct ShiftWeights(double Expected, double Observed, double Unseen)
{
    /// <param name="outside">See <see cref="Population.ShareOutside"/>.</param>
    public static ShiftWeights Of(ScoreWeights row, bool isInArm, double outside) =>
        isInArm
            ? new(-row.Residual * outside, row.Residual * outside, row.Tilt * outside)
            : new(row.Population, 0, row.Tilt * outside);
}

/// <summary>
/// The scores of the sharp bounds under a <see cref="SensitivityModel"/> (Dorn, Guo and Kallus 2024). At worst, the
/// people outside an arm have the law of those in it, weighted by r = L beyond a quantile Q and by 1 / L short of it.
/// For Z = h(Y) with mean m, let R = h(Q) + r(Y) (Z - h(Q)) and k = E[R | X]. The score is the ordinary one plus
/// w 1(A != a) (k - m) + (t / pi) 1(A = a) (1 - pi) ((R - Z) - (k - m)). A wrong Q only widens the bounds.
/// </summary>
internal sealed class BoundScore(SensitivityModel model)
{
    private readonly RowLaw _law = new(model.Slots);
    private readonly double[] _ordinary = new double[model.Grid.Slots];
    private readonly double[] _observed = new double[model.Grid.Features];

    /// <summary>The current row's scores: [part][Arms * features].</summary>
    public double[][] Parts { get; } =
    [.. Enumerable.Range(0, model.Parts).Select(part => new double[SensitivityModel.Arms * model.Features(part)])];

    public void Evaluate(RowInfluence row)
    {
        var features = model.Grid.Features;
        Array.Clear(_observed);
        if (row.Slot >= 0)
            row.Block.AddFeatures(row.Row, 1, _observed);
        for (var arm = 0; arm < SensitivityModel.Arms; arm++)
        {
            var outside = model.Population.ShareOutside(arm, row.Propensity(arm));
            var weights = ShiftWeights.Of(row.Weights, row.Arm == arm, outside);
            var own = new Range(arm * features, (arm + 1) * features);
            Evaluate(arm, row.Mu[own], row.Psi[own], _observed, row.Slot, weights);
        }
    }

    /// <summary>Fills one arm's half of each of the <see cref="Parts"/>.</summary>
    /// <param name="psi">The ordinary score. It, <paramref name="mu"/> and h(Y) are [Features].</param>
    /// <param name="slot">The outcome's, or -1 where it is missing.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(
        int arm,
        ReadOnlySpan<double> mu,
        ReadOnlySpan<double> psi,
        ReadOnlySpan<double> observed,
        int slot,
        ShiftWeights weights
    )
    {
        _law.Load(mu);
        model.Slots.Masses(psi, _ordinary);
        var place = slot < 0 ? 0 : model.Slots.PlaceOf[slot];
        foreach (var side in SensitivityModel.Sides)
        {
            BoundMeans(Half(SensitivityModel.MeanPart(arm, side), arm), side, psi[^1], observed[^1], weights);
            for (var odds = 0; odds < model.Odds.Length; odds++)
            {
                var scores = Half(SensitivityModel.LawPart(odds, arm, side), arm);
                BoundSlots(scores[.._ordinary.Length], model.Odds[odds], side, place, weights);
            }
        }

        for (var index = 0; index < model.Events.Length; index++)
        {
            var inEvent = model.Events[index];
            var ordinary = VectorMath.Dot(inEvent, psi);
            BoundEvent(arm, index, ordinary, VectorMath.Dot(inEvent, mu), VectorMath.Dot(inEvent, observed), weights);
        }
    }

    // The weights r average to one when a share 1 / (1 + L) of the law has the weight L.
    private static double ShareBelowCut(double odds, Side side) => (side == Side.High ? odds : 1) / (1 + odds);

    // r - 1 on each side of Q.
    private static (double Below, double Above) Excess(double odds, Side side) =>
        side == Side.High ? (1 / odds - 1, odds - 1) : (odds - 1, 1 / odds - 1);

    private Span<double> Half(int part, int arm) =>
        Parts[part].AsSpan(arm * model.Features(part), model.Features(part));

    // R - Y = (r - 1) (Y - Q).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BoundMeans(Span<double> scores, Side side, double ordinary, double y, ShiftWeights weights)
    {
        for (var rung = 0; rung < scores.Length; rung++)
        {
            var odds = model.Ladder[rung];
            var cut = _law.Cut(ShareBelowCut(odds, side));
            var (below, above) = Excess(odds, side);
            var expected = above * cut.Above - below * cut.Below;
            var seen = (y > cut.Value ? above : below) * (y - cut.Value);
            scores[rung] = ordinary + weights.Expected * expected + weights.Observed * seen;
        }
    }

    // Each slot gains r - 1 times its mass, and Q's slot gives that up.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BoundSlots(Span<double> scores, double odds, Side side, int observedPlace, ShiftWeights weights)
    {
        var cut = _law.Cut(ShareBelowCut(odds, side)).Place;
        var (below, above) = Excess(odds, side);
        var masses = _law.Masses;
        var gained = 0.0;
        for (var place = 0; place < scores.Length; place++)
        {
            var gain = weights.Expected * (place > cut ? above : below) * masses[place];
            scores[place] = _ordinary[place] + gain;
            gained += gain;
        }

        var seen = weights.Observed * (observedPlace > cut ? above : below);
        scores[observedPlace] += seen;
        scores[cut] -= gained + seen;
        if (model.Slots.Low[cut] == model.Slots.High[cut])
            return;

        // The bound bends at Q, inside a cell, and a line between the cell's edges would cut that corner by up to this
        // much. So both edges give way. A cell has slots on both sides, if only those outside the range.
        var corner = weights.Unseen * Math.Max(masses[cut], 0) * (above - below) / 4;
        scores[cut - 1] -= corner;
        scores[cut + 1] += corner;
    }

    // An event has a worst case of its own: that of a yes/no outcome, whose Q is 0 or 1.
    private void BoundEvent(int arm, int index, double ordinary, double m, double z, ShiftWeights weights)
    {
        foreach (var side in SensitivityModel.Sides)
        {
            for (var odds = 0; odds < model.Odds.Length; odds++)
            {
                var cut = 1 - m >= ShareBelowCut(model.Odds[odds], side) ? 0 : 1;
                var (below, above) = Excess(model.Odds[odds], side);
                var shift = (cut == 0 ? above : below) * (weights.Expected * (m - cut) + weights.Observed * (z - cut));
                Half(SensitivityModel.LawPart(odds, arm, side), arm)[_ordinary.Length + index] = ordinary + shift;
            }
        }
    }
}
