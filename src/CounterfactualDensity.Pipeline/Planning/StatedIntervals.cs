using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>Where the intervals that a study states cut an outcome.</summary>
internal static class StatedIntervals
{
    public static ValueRange Cut(this ValueRange stated, DetectionLimits limits)
    {
        return new ValueRange(At(stated.Low), At(stated.High));

        // The point mass at an upper detection limit lies above it.
        double At(double end) => limits.Upper.Contains(end) ? Math.BitDecrement(end) : end;
    }

    public static OutcomeEvent Event(this ValueRange stated, OutcomeGrid grid, DetectionLimits limits)
    {
        var (low, high) = stated.Cut(limits);
        return OutcomeEvent.Between(grid, low, high);
    }
}
