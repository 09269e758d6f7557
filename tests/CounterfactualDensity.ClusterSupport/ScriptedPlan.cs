using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Text.Json;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Client;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.ClusterSupport;

internal enum Mischief
{
    None,

    /// <summary>The first group's sums task always throws.</summary>
    Throws,

    /// <summary>The first group's sums task cannot use its disk on its first two attempts in a process.</summary>
    Stumbles,

    /// <summary>The first group's second cheap task always kills its process.</summary>
    Kills,

    /// <summary>Prepare finds the data at fault.</summary>
    BadData,

    /// <summary>Each sums task needs most of the heap, and the first group's more than all of it.</summary>
    Gorges,

    /// <summary>Pooling the results needs more than the heap.</summary>
    GorgesAtTheEnd,

    /// <summary>Pooling the results needs most of the heap, which the cache holds too.</summary>
    Hoards,
}

/// <summary>
/// Prepare, then groups of one sums task and the cheap tasks that need it. It is the run's data, as JSON.
/// </summary>
/// <param name="Gate">
/// A folder. Each attempt at a sums task leaves a file named started-... there, and then waits until "open" exists.
/// </param>
internal sealed record Script(int Groups, int CheapPerGroup = 0, Mischief Mischief = Mischief.None, string? Gate = null)
{
    /// <summary>Keeps the keys of one script apart from those of every other.</summary>
    public Guid Salt { get; init; } = Guid.NewGuid();

    public int Tasks => 1 + (Groups * (1 + CheapPerGroup));

    /// <param name="settings">Further lines of the study file.</param>
    public async Task<RunStatus> SubmitAsync(CoordinatorClient client, string settings = "")
    {
        var upload = await client.SendAsync<Upload>(
            HttpMethod.Post,
            "uploads",
            new StringContent(JsonSerializer.Serialize(this)),
            default
        );
        return await client.SubmitAsync(new Submission(StudyOf(upload.Location) + settings), default);
    }

    public static string StudyOf(string data) =>
        $"data: {JsonSerializer.Serialize(data)}\ntreatment: a\noutcomes: [y]\ncovariates: [x]\n";
}

/// <summary>Tasks that do next to nothing, to test and time all that carries them.</summary>
internal sealed class ScriptedPlan(RunRequest request) : IRunPlan
{
    private int _stumbles;
    private bool _hasHoarded;

    public PlannedTask Prepare { get; } =
        new(ContentKey.Of(request.DataHash), TaskKind.Prepare, "prepare", [], context =>
        {
            var script = File.ReadAllBytes(context.LocalData());
            return JsonSerializer.Deserialize<Script>(script)!.Mischief == Mischief.BadData
                ? throw new InputException("There is no column y.")
                : script;
        });

    public IReadOnlyList<PlannedTask> Expand(ITaskContext context)
    {
        var script = JsonSerializer.Deserialize<Script>(context.Read(Prepare.Key))!;
        var tasks = new List<PlannedTask>(script.Tasks) { Prepare };
        ContentKey[] prepared = [Prepare.Key];
        foreach (var group in Enumerable.Range(0, script.Groups))
        {
            ContentKey[] sums = [ContentKey.Of(Prepare.Key, group)];
            var bundle = ContentKey.Of("bundle", sums[0]);
            tasks.Add(new(sums[0], TaskKind.Sums, $"sums {group}", prepared, inner => Sums(script, group, inner)));
            tasks.AddRange(
                Enumerable
                    .Range(0, script.CheapPerGroup)
                    .Select(index => new PlannedTask(
                        ContentKey.Of(sums[0], index),
                        TaskKind.Candidate,
                        $"candidate {group}.{index}",
                        sums,
                        _ => Cheap(script, group, index)
                    )
                    {
                        Bundle = bundle,
                    })
            );
        }

        return tasks;
    }

    public StudyResults Aggregate(ITaskContext context, IReadOnlyDictionary<ContentKey, string> failures, int threads)
    {
        // As a study's aggregation does, it reads what every task stored.
        foreach (var task in Expand(context).Where(task => !failures.ContainsKey(task.Key)))
            context.Read(task);
        var mischief = JsonSerializer.Deserialize<Script>(context.Read(Prepare.Key))!.Mischief;
        if (mischief == Mischief.Hoards && !Interlocked.Exchange(ref _hasHoarded, true))
            Hoard(context);
        if (mischief is Mischief.Hoards or Mischief.GorgesAtTheEnd)
            GC.KeepAlive(ShareOfHeap(mischief == Mischief.Hoards ? 0.55 : 1.1));
        var status = failures.Count > 0 ? ResultStatus.Failed : ResultStatus.Ok;
        var analysis = new AnalysisResult("y", "all", status, "", 0)
        {
            Estimates =
            [
                new("0", "", Estimands.Mean, "", "") { Status = status, Note = failures.Values.FirstOrDefault() ?? "" },
            ],
        };
        return new(
            "scripted",
            0.95,
            "a",
            ["0", "1"],
            "0",
            0,
            [new("y", "none", null, null, null, [], false)],
            [analysis],
            []
        );
    }

    public DataRecord DescribeData(ITaskContext context) => new(new ReadOptions(), 0, []);

    /// <summary>Only for a process with a limit on its heap.</summary>
    private static byte[] ShareOfHeap(double share) =>
        new byte[checked((int)(share * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes))];

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Hoard(ITaskContext context) =>
        context.Cached(ContentKey.Of("hoard"), () => (ShareOfHeap(0.55), 1));

    private static byte[] Cheap(Script script, int group, int index)
    {
        if (script.Mischief == Mischief.Kills && (group, index) == (0, 1))
            Process.GetCurrentProcess().Kill();
        return BitConverter.GetBytes(index);
    }

    private byte[] Sums(Script script, int group, ITaskContext context)
    {
        if (script.Gate is not null)
        {
            File.Create(Path.Combine(script.Gate, $"started-{group}-{Guid.NewGuid():N}")).Dispose();
            while (!File.Exists(Path.Combine(script.Gate, "open")))
            {
                context.Cancellation.WaitHandle.WaitOne(100);
                context.Cancellation.ThrowIfCancellationRequested();
            }
        }

        if (script.Mischief == Mischief.Gorges)
        {
            var meal = ShareOfHeap(group == 0 ? 1.1 : 0.55);
            Thread.Sleep(500);
            GC.KeepAlive(meal);
        }

        if (group == 0 && script.Mischief == Mischief.Throws)
            throw new ArithmeticException("The matrix is singular.");
        if (group == 0 && script.Mischief == Mischief.Stumbles && Interlocked.Increment(ref _stumbles) <= 2)
            throw new IOException("The disk is full.");
        return BitConverter.GetBytes(group);
    }
}
