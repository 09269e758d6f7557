using CounterfactualDensity.Pipeline.Running;
using static System.FormattableString;

namespace CounterfactualDensity.Cli.Check;

/// <summary>Words what a study will take, in round numbers, since they are rough.</summary>
internal static class EstimateText
{
    /// <param name="available">The memory that .NET may use here.</param>
    public static string Of(StudyPreview preview, int threads, long available)
    {
        var estimate = RunEstimate.Of(preview, threads, available);
        var largest = estimate.Largest;
        var text =
            Invariant($"Roughly, on {threads} {(threads == 1 ? "thread" : "threads")}: {Time(estimate.Seconds)}, ")
            + $"{Size(estimate.PeakBytes)} of memory, {Size(estimate.StoreBytes)} in the store "
            + $"and {Size(estimate.OutputBytes)} of results.\n"
            + $"The largest step holds {Size(largest.Bytes)}, for {largest.Cause}.\n";
        return largest.Bytes <= available
            ? text
            : text + $"That will not fit here, where .NET may use {Size(available)}. {ErrorText.MoreMemory}\n";
    }

    private static string Size(long bytes) =>
        bytes < 1e9
            ? Invariant($"{TwoDigits(Math.Max(bytes / 1e6, 1))} MB")
            : Invariant($"{TwoDigits(bytes / 1e9)} GB");

    private static string Time(double seconds) =>
        seconds switch
        {
            < 100 => Invariant($"{Math.Max(Math.Round(seconds), 2)} seconds"),
            < 6000 => Invariant($"{Math.Round(seconds / 60)} minutes"),
            _ => Invariant($"{TwoDigits(seconds / 3600)} hours"),
        };

    private static double TwoDigits(double value)
    {
        var unit = Math.Pow(10, Math.Floor(Math.Log10(value)) - 1);
        return Math.Round(Math.Round(value / unit) * unit, 1);
    }
}
