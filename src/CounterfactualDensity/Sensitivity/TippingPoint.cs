using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using static System.FormattableString;

namespace CounterfactualDensity.Sensitivity;

/// <summary>The least odds at which hidden confounding could take a mean difference to zero.</summary>
/// <param name="OfEstimate">Where the bound nearer zero reaches it.</param>
/// <param name="OfLimit">Where that bound's interval does. It is 1 if the ordinary interval holds zero.</param>
internal sealed record TippingPoint(Estimate OfEstimate, Estimate OfLimit)
{
    public static TippingPoint Of(SensitivityBounds bounds, int arm, int reference)
    {
        var arms = new Comparison(arm, reference);
        var ordinary = bounds.Mean(arms, 1, Side.Low);
        if (!double.IsFinite(ordinary.Value))
            return new TippingPoint(ordinary, ordinary);

        var isPositive = ordinary.Value > 0;
        var ladder = bounds.MeanLadder(arms, isPositive ? Side.Low : Side.High);
        return new TippingPoint(
            Crossing(bound => isPositive ? bound.Value : -bound.Value),
            Crossing(bound => isPositive ? bound.Lower : -bound.Upper)
        );

        // It is as sound as the last bound that stays clear of zero.
        Estimate Crossing(Func<Estimate, double> distance) =>
            FirstZero(bounds.Model.Ladder, [.. ladder.Select(distance)])
                .WithCaution(ladder.TakeWhile(bound => distance(bound) > 0).LastOrDefault(ordinary).Caution);
    }

    // Interpolated in the logarithm of the odds.
    private static Estimate FirstZero(double[] odds, double[] distances)
    {
        var rung = Array.FindIndex(distances, distance => distance <= 0);
        if (rung < 0)
        {
            return Evidence
                .Point(odds[^1])
                .WithCaution(
                    Invariant($"Zero is not reached by odds of {odds[^1]}, so the value shown is only a bound.")
                );
        }

        if (rung == 0)
            return Evidence.Point(odds[0]);
        var share = distances[rung - 1] / (distances[rung - 1] - distances[rung]);
        return Evidence.Point(odds[rung - 1] * Math.Pow(odds[rung] / odds[rung - 1], share));
    }
}
