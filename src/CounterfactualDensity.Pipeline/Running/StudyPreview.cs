using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Running;

/// <summary>
/// What a study would do. It reads and checks the data just as a run does, but stores and fits nothing.
/// </summary>
internal sealed record StudyPreview(StudyDesign Design, IReadOnlyList<PlannedTask> Tasks, OutcomePlan[] Outcomes)
{
    /// <exception cref="InsufficientMemoryException">
    /// The study's columns are there and can be read, but have more than <paramref name="mostRows"/> rows.
    /// </exception>
    public static StudyPreview Of(
        Study study,
        int mostRows = int.MaxValue,
        int threads = 1,
        CancellationToken cancellation = default
    )
    {
        // The data's hash and the best engine only name the tasks.
        var plan = new StudyPlan(
            new RunRequest(study, "", study.Boosting ?? BoostingEngine.LightGbm),
            mostRows: mostRows
        );
        var context = new Unstored(study.Data.Location, threads, cancellation);
        context.Prepared = plan.Prepare.Compute(context);
        OutcomePlan[] outcomes = [.. plan.AnalysesOf(context).Select(analyses => analyses[0].Plan.Outcome)];
        return new StudyPreview(plan.DesignOf(context), plan.Expand(context), outcomes);
    }

    /// <summary>Keeps prepare's artifact, which is all that planning reads, and drops the columns.</summary>
    private sealed class Unstored(string path, int threads, CancellationToken cancellation) : ITaskContext
    {
        public byte[] Prepared { get; set; } = [];

        public CancellationToken Cancellation => cancellation;

        public int Threads => threads;

        public ArraySegment<byte> Read(ContentKey key) => Prepared;

        public ArraySegment<byte> Read(PlannedTask task) => Prepared;

        public void Write(ContentKey key, ReadOnlyMemory<byte> content) { }

        public T Cached<T>(ContentKey key, Func<(T Value, long Bytes)> load)
            where T : class => load().Value;

        public string LocalData() => path;
    }
}
