using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Security.Cryptography;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Distributed.Observability;

/// <summary>
/// Spans and metrics. A run's trace is named in its stored request, so it spans every process and restart.
/// </summary>
internal static class Telemetry
{
    public const string Name = "cfdensity";

    private static readonly ActivitySource Spans = new(Name);
    private static readonly Meter Meter = new(Name);
    private static readonly Counter<long> Tasks = Meter.CreateCounter<long>(
        "cfdensity.tasks",
        "{task}",
        "Attempts at tasks, by kind and verdict."
    );
    private static readonly Counter<long> Reused = Meter.CreateCounter<long>(
        "cfdensity.tasks.reused",
        "{task}",
        "Tasks that a run found in the store."
    );
    private static readonly Counter<long> Retries = Meter.CreateCounter<long>(
        "cfdensity.tasks.retried",
        "{task}",
        "Tasks sent again, by cause."
    );
    private static readonly Counter<long> Failed = Meter.CreateCounter<long>(
        "cfdensity.tasks.failed",
        "{task}",
        "Tasks given up on."
    );
    private static readonly Counter<long> Runs = Meter.CreateCounter<long>(
        "cfdensity.runs",
        "{run}",
        "Runs that ended, by state."
    );
    private static readonly Histogram<double> Durations = Meter.CreateHistogram(
        "cfdensity.task.duration",
        "s",
        "Time to compute and store a task.",
        tags: null,
        new InstrumentAdvice<double>
        {
            HistogramBucketBoundaries = [0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300],
        }
    );

    /// <summary>Tells this process from every other, its own restarts included.</summary>
    public static string InstanceName { get; } =
        $"{Environment.MachineName}-{RandomNumberGenerator.GetHexString(8, lowercase: true)}";

    /// <summary>The root of a new run's trace, apart from the request that submits it.</summary>
    public static Activity? StartTrace(string run) => StartSpan("submit", run, null);

    public static Activity? StartSpan(string name, string run, string? trace)
    {
        Activity.Current = null;
        var parent = ActivityContext.TryParse(trace, null, isRemote: true, out var context) ? context : default;
        return Spans.StartActivity(name, ActivityKind.Internal, parent)?.SetTag("cfdensity.run", run);
    }

    public static TaskOutcome Observe(PlannedTask task, string run, string? trace, Func<TaskOutcome> execute)
    {
        using var span = StartSpan(Lower(task.Kind), run, trace)
            ?.SetTag("cfdensity.task", task.Key.ToString())
            .SetTag("cfdensity.task.name", task.Name);
        var outcome = execute();
        Tasks.Add(1, KindTag(task.Kind), new("verdict", Lower(outcome.Verdict)));
        if (outcome.Verdict == TaskVerdict.Done)
            Durations.Record(outcome.Seconds, KindTag(task.Kind));
        else
            span?.SetStatus(ActivityStatusCode.Error, Lower(outcome.Verdict));
        return outcome;
    }

    public static void CountRetry(TaskKind kind, string cause) => Retries.Add(1, KindTag(kind), new("cause", cause));

    public static void CountFailure(TaskKind kind) => Failed.Add(1, KindTag(kind));

    public static void CountReuse(IEnumerable<TaskTally> tallies)
    {
        foreach (var tally in tallies)
            Reused.Add(tally.Reused, KindTag(tally.Kind));
    }

    public static void CountRun(Enum state) => Runs.Add(1, new KeyValuePair<string, object?>("state", Lower(state)));

    private static KeyValuePair<string, object?> KindTag(TaskKind kind) => new("kind", Lower(kind));

    private static string Lower(Enum value) =>
        System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());
}
