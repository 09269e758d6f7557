using System.Text.Json.Nodes;

namespace CounterfactualDensity.Benchmarks.Sections;

/// <summary>
/// Projects a run onto many one-thread workers from the task times in its run.json. The kinds of task are taken to run
/// one after another, each in waves of equal tasks: T(w) = serial + sum over kinds of max(ceil(n / w) t, n / rate),
/// where the rate is what the coordinator can dispatch. Real runs overlap the kinds, and pay for the network.
/// </summary>
internal static class SpeedUp
{
    private const string Table = "speed-up";
    private static readonly int[] Workers = [10, 100, 1000];

    public static void Record(Bench bench, string work, string output, int threads)
    {
        var run = JsonNode.Parse(File.ReadAllText(Path.Combine(output, "run.json")))!;
        var kinds = run["tasks_by_kind"]!
            .AsObject()
            .Select(kind =>
                (
                    Name: kind.Key,
                    Count: (int)kind.Value!["computed"]!,
                    Seconds: (double)run["timings"]!["compute_seconds"]![kind.Key]!
                )
            )
            .Where(kind => kind.Count > 0)
            .ToArray();

        // What the tasks leave unexplained of the wall time is planning and pooling, which no worker shares.
        var serial = Math.Max(
            0,
            (double)run["timings"]!["seconds"]! - kinds.Sum(kind => kind.Seconds / Math.Min(kind.Count, threads))
        );
        var alone = Stages(1).Sum(stage => stage.Seconds);
        var slowest = Stages(Workers[^1]).MaxBy(stage => stage.Seconds);
        string[] heading =
        [
            "Study",
            "Tasks",
            "One worker",
            .. Workers.Select(count => $"{count:N0} workers"),
            "First bottleneck",
        ];
        string[] line =
        [
            work,
            $"{kinds.Sum(kind => kind.Count):N0}",
            $"{alone:0} s",
            .. Workers.Select(count => $"{alone / Stages(count).Sum(stage => stage.Seconds):0.0} times"),
            $"{slowest.Name}, {slowest.Seconds:0.0} s",
        ];
        var others = bench.Results.Tables.GetValueOrDefault(Table, []).Skip(1).Where(other => other[0] != work);
        bench.Results.Tables[Table] = [heading, .. others.Append(line).OrderBy(row => row[0], StringComparer.Ordinal)];

        IEnumerable<(string Name, double Seconds)> Stages(int workers) =>
            kinds
                .Select(kind =>
                {
                    var rate = bench.Results.Values.GetValueOrDefault(
                        kind.Name is "candidate" or "effect" ? Work.TaskRate : Work.LoneTaskRate,
                        double.PositiveInfinity
                    );
                    var computing = Math.Ceiling((double)kind.Count / workers) * kind.Seconds / kind.Count;
                    return computing >= kind.Count / rate
                        ? ($"`{kind.Name}` ({kind.Count} at once)", computing)
                        : ($"dispatching `{kind.Name}`", kind.Count / rate);
                })
                .Append(("planning and pooling", serial));
    }
}
