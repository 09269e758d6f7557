using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Running;

/// <summary>What a study will take in one process, from its plan alone.</summary>
/// <param name="Largest">What cannot be divided further, and so must fit on a worker too.</param>
/// <param name="PeakBytes">The process's resident memory.</param>
internal sealed record RunEstimate(
    MemoryNeed Largest,
    long PeakBytes,
    long StoreBytes,
    long OutputBytes,
    double Seconds
)
{
    private const long RuntimeBytes = 130L << 20;
    private const long ReadingBytesForEachRow = 100;
    private const long FittingBytesForEachRow = 400;

    /// <summary>A curve and its rows, as stored. As text they are larger, and in two files.</summary>
    private const long CurveBytes = 46_000;
    private const long CurveTextBytes = 100_000;

    /// <summary>The collector lets the heap grow to about this multiple of what is in use.</summary>
    private const double Garbage = 1.3;

    /// <param name="available">The memory that .NET may use.</param>
    public static RunEstimate Of(StudyPreview preview, int threads, long available)
    {
        var design = preview.Design;
        var data = design.Data;
        var outcomes = preview.Outcomes.Where(outcome => outcome.Sums is not null).ToList();
        var curves = outcomes
            .Where(outcome => outcome.Outcome.Grid!.HasDensity)
            .SelectMany(outcome => outcome.Analyses)
            .Sum(analysis => (long)analysis.Arms.Length + analysis.Contrasts.Count());

        var rows = Sizes.TrainingRows(design);
        var fittingBytes = rows * (FittingBytesForEachRow + 4 * Sizes.CovariateBytes(data));
        var reading = new MemoryNeed(ReadingBytesForEachRow * data.Record.Rows, "reading the data");
        var fitting = new MemoryNeed((long)fittingBytes, "the rows that a model is fitted to");
        var results = new MemoryNeed(CurveBytes * curves, "the results of all outcomes and subgroups");
        var task = preview.Tasks.Select(own => own.Memory).OfType<MemoryNeed>().Append(fitting).MaxBy(Bytes)!;

        var columns = (long)(data.Rows * BytesOfRow(design));
        var sums = outcomes.Sum(outcome =>
            outcome.Sums!.Layout.PartBytes * outcome.Sums.Tasks.Sum(own => (long)own.Parts.Count)
        );
        var models = Sizes.ModelBytes(design) * outcomes.Count * design.Study.Folds * design.Study.Repeats;

        var atOnce = Math.Min(threads * task.Bytes, Math.Max(task.Bytes, MemoryBudget.ForTasks(available)));
        var cached = Math.Min(columns + sums + CurveBytes * curves, ValueCache.DefaultCapacity);
        var inUse = Math.Max(reading.Bytes, Garbage * Math.Max(atOnce, results.Bytes) + cached);
        return new RunEstimate(
            new[] { task, reading, results }.MaxBy(Bytes)!,
            RuntimeBytes + (long)Math.Min(inUse, available),
            StoreBytes: columns + models + sums + CurveBytes * curves,
            OutputBytes: CurveTextBytes * Math.Max(curves, outcomes.Count),
            TimeModel.Seconds(design, outcomes, threads)
        );
    }

    private static long Bytes(MemoryNeed need) => need.Bytes;

    private static double BytesOfRow(StudyDesign design)
    {
        var data = design.Data;
        var codes = 1 + data.Partitions.Length + data.Repeats.Length + data.Halves.Length;
        var numbers = data.Outcomes.Length + (data.Weight is null ? 0 : 1);
        return Sizes.CovariateBytes(data) + codes + sizeof(double) * numbers + (data.Cluster is null ? 0 : sizeof(int));
    }
}
