using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Outcomes;

/// <summary>How a row's follow-up ends, up to the horizon.</summary>
internal enum Exit
{
    /// <summary>Follow-up stops in a step, and counts as stopping before that step's events.</summary>
    CensoredBefore,

    /// <summary>It counts as stopping after them. An event wins a tie.</summary>
    CensoredAfter,

    /// <summary>Another event comes first, so this one never does.</summary>
    Competing,

    Event,

    /// <summary>The row is followed to the horizon with no event.</summary>
    Horizon,
}

/// <param name="Step">The step of the <see cref="Timeline"/> in which it ends.</param>
internal readonly record struct FollowUp(int Step, Exit Exit)
{
    public bool IsCensored => Exit is Exit.CensoredBefore or Exit.CensoredAfter;

    /// <summary>The first so many steps are those in which the row's event would have been seen.</summary>
    public int StepsAtRisk => Exit == Exit.CensoredBefore ? Step : Step + 1;

    /// <summary>
    /// Censoring happens between steps. The row could have been censored before each of the first so many.
    /// </summary>
    public int ChancesOfCensoring => IsCensored ? StepsAtRisk + 1 : StepsAtRisk;
}

/// <summary>
/// The steps in which hazards act, for a time to an event. The outcome is min(T, horizon), with a point mass at the
/// horizon for all who are without the event by then. An event at the horizon itself lies just below it.
/// </summary>
/// <remarks>
/// A row's follow-up is kept as one number, so that it travels as any outcome does: an event's time, the horizon, or
/// the negative <see cref="Code"/> of another exit.
/// </remarks>
/// <param name="Ends">The last time in each step, rising to the horizon.</param>
/// <param name="EventTimes">The mean time of each step's events.</param>
/// <param name="Marks">Round times from 0 to the horizon, at each of which a step starts.</param>
internal sealed record Timeline(double[] Ends, double[] EventTimes, double[] Marks)
{
    private const int CodedExits = 3;

    public double Horizon => Ends[^1];

    public int Steps => Ends.Length;

    /// <summary>The latest time that an event has.</summary>
    public double LastEventTime => Math.BitDecrement(Horizon);

    public static double Code(int step, Exit exit) => -1 - (CodedExits * step + (int)exit);

    public int StepOf(double time) => Array.BinarySearch(Ends, time) is var found && found >= 0 ? found : ~found;

    public FollowUp Decode(double y)
    {
        if (y >= 0)
            return y < Horizon ? new FollowUp(StepOf(y), Exit.Event) : new FollowUp(Steps - 1, Exit.Horizon);
        var (step, exit) = Math.DivRem((int)(-1 - y), CodedExits);
        return new FollowUp(step, (Exit)exit);
    }

    /// <summary>The time of the row's event, or the horizon if none was seen.</summary>
    public double Seen(double y) => y < 0 ? Horizon : y;

    public static Timeline Read(BinaryReader reader) =>
        new(reader.ReadArray<double>(), reader.ReadArray<double>(), reader.ReadArray<double>());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(Ends);
        writer.WriteArray(EventTimes);
        writer.WriteArray(Marks);
    }
}
