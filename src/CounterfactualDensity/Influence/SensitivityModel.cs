using System.Collections.Immutable;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Influence;

/// <summary>Which end of what hidden confounding allows.</summary>
internal enum Side
{
    Low = -1,
    High = 1,
}

/// <summary>
/// The marginal sensitivity model (Tan 2006) for two arms, and where each bound's score is kept. Something unmeasured
/// may change anyone's odds of treatment by a factor of at most L, which this code calls the odds.
/// </summary>
/// <remarks>
/// A difference is least where one arm is lowest and the other highest, so each part of the sums holds arm 1 at one
/// side and arm 0 at the other. Two parts hold the mean at every rung of the <see cref="Ladder"/>. Two more, for each
/// of the <see cref="Odds"/>, hold the probability of each slot in rising order, and then that of each event.
/// </remarks>
internal sealed class SensitivityModel
{
    public const int Arms = 2;

    /// <summary>Each adds sums of half the ordinary ones' size.</summary>
    public const int MostOdds = 10;

    public const double LargestOdds = 100;

    // A bound is nearly straight in log L, so a tipping point between two of these is good to about 1%.
    private static readonly double[] Rungs =
    [
        1,
        1.1,
        1.2,
        1.35,
        1.5,
        1.75,
        2,
        2.4,
        3,
        3.5,
        4.2,
        5,
        6.3,
        8,
        10,
        13,
        17,
        23,
        32,
        45,
        65,
        LargestOdds,
    ];

    /// <param name="events">Each is the c for which c . h(y) is 1 in the event: [event][Features].</param>
    public SensitivityModel(OutcomeGrid grid, Population population, IEnumerable<double> odds, double[][] events)
    {
        Grid = grid;
        Population = population;
        Odds = [.. odds.Order()];
        Events = events;
        Ladder = [.. Rungs.Union(Odds).Order()];
        Slots = new OrderedSlots(grid);
    }

    public static ImmutableArray<Side> Sides { get; } = [Side.Low, Side.High];

    public OutcomeGrid Grid { get; }

    public Population Population { get; }

    /// <summary>Those that were asked for, rising.</summary>
    public double[] Odds { get; }

    public double[][] Events { get; }

    /// <summary>The odds at which the mean is bounded, rising from 1. They include the <see cref="Odds"/>.</summary>
    public double[] Ladder { get; }

    public OrderedSlots Slots { get; }

    public int Parts => 2 + 2 * Odds.Length;

    public static bool Takes(double odds) => odds is >= 1 and <= LargestOdds;

    public static Side Opposite(Side side) => (Side)(-(int)side);

    public static int MeanPart(int arm, Side side) => (arm == 1) == (side == Side.High) ? 1 : 0;

    /// <param name="odds">An index into <see cref="Odds"/>.</param>
    public static int LawPart(int odds, int arm, Side side) => 2 + 2 * odds + MeanPart(arm, side);

    /// <summary>How many features each arm has in a part.</summary>
    public int Features(int part) => part < 2 ? Ladder.Length : Grid.Slots + Events.Length;
}
