using System.Globalization;
using System.Text.RegularExpressions;
using CounterfactualDensity.Data.Tests.Samples;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Storage;
using RabbitMQ.Client;

namespace CounterfactualDensity.Distributed.Tests.Studies;

public sealed class SameResultsTests(HeldServices held) : StudyTest(held)
{
    [SkippableFact]
    public async Task The_usual_studies_are_ACTG_175_and_one_with_five_analyses()
    {
        Repository.PublicData("ACTG175.txt");
        Assert.Equal(
            [("simulated", 31), ("ACTG 175", 19)],
            (await EmbeddedRun.UsualAsync()).Select(run => (run.Study.Name, run.Tasks.Count))
        );
    }

    [SkippableTheory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task A_cluster_gives_the_embedded_bytes_and_an_unchanged_study_computes_nothing(int count)
    {
        await SetUpAsync();
        var workers = Enumerable.Range(0, count).Select(_ => Cluster.StartWorker()).ToList();
        await Cluster.StartCoordinatorAsync();
        await using var connection = await ConnectAsync();
        await using var channel = await connection.CreateChannelAsync();
        await Wait.UntilAsync("all are attached", async () =>
            workers.All(worker => worker.Error.Contains("Application started"))
            && await ConsumersAsync(channel) == count
        );

        await SubmitAsync();
        Assert.All(await FinishAsEmbeddedAsync(), status => Assert.Equal(0, status.Tasks.Sum(tally => tally.Reused)));
        Assert.All(workers, worker => Assert.Contains(": finished", worker.Error));

        Cluster.KillWorkers();
        await SubmitAsync();
        Assert.All(await FinishAsEmbeddedAsync(), status => Assert.Equal(0, status.Tasks.Sum(tally => tally.Computed)));
    }

    [SkippableFact]
    public async Task Registry_studies_of_each_kind_and_format_give_the_embedded_bytes()
    {
        await SetUpAsync();
        StartWorkers(2);
        var ready = Cluster.StartCoordinatorAsync();
        await Cluster.RunAsync("simulate", "registry", "--rows", "1500", "--out", Folder["registry.csv"]);
        WriteAsPartsAndWorkbook([.. File.ReadLines(Folder["registry.csv"]).Select(line => line.Split(','))]);
        string[] texts =
        [
            $$"""
                data: '{{Folder["parts"]}}'
                treatment: {column: therapy, reference: usual}
                outcomes: [systolic, drug_cost, readmitted]
                covariates: [age, sex, region, bmi]
                subgroups: [sex]
                weights: weight
                cluster: hospital
                folds: 2
                models: [{family: series, basis: legendre, sizes: [2, 4]},
                  {family: exponential, distance: kl, sizes: [2]}]
                selection: {rule: convex, nested: true}
                effects: {distances: [l2, hellinger], estimator: one-step}
                """,
            $"{{data: '{Folder["registry.xlsx"]}', treatment: therapy, "
                + $"outcomes: [readmitted], covariates: [age, sex], folds: 2}}",
            $$"""
                data: '{{Folder["registry.csv"]}}'
                treatment: sex
                outcomes: [{column: systolic, intervals: [[140, null]]}, readmitted]
                covariates: [age, region, bmi]
                population: treated
                sensitivity: [1.5, 2]
                folds: 2
                """,
            $$"""
                data: '{{Folder["registry.csv"]}}'
                treatment: therapy
                outcomes: [{name: relapse, column: years, event: {column: cause, of: 1}, horizon: 5}, readmitted]
                covariates: [age, severity, frailty, "lab*"]
                where: {age: {min: 35} }
                folds: 2
                """,
        ];
        await ready;

        foreach (var text in texts)
        {
            var submitted = await Cluster.RunAsync("submit", Folder.Write("study.yaml", text), "--out", Folder["out"]);
            Assert.True(submitted.ExitCode == 0, submitted.Error);
            (await EmbeddedRun.OfAsync(text)).AssertSame(Folder["out"]);
        }
    }

    [SkippableFact]
    public async Task Enough_workers_share_the_reading_of_a_large_file_and_give_the_embedded_bytes()
    {
        await SetUpAsync();
        var workers = StartWorkers(ReadingChoice.FewestWorkers);
        var ready = Cluster.StartCoordinatorAsync();
        var padding = new string('w', 68_000);
        File.WriteAllLines(
            Folder["large.csv"],
            File.ReadLines(Repository.PathOf("examples/shape.csv"))
                .Select((line, row) => $"{line},{(row == 0 ? "note" : padding)}")
        );
        var text =
            $"{{data: '{Folder["large.csv"]}', treatment: a, outcomes: [y], covariates: [x1, x2, x3], folds: 2}}";
        var embedded = await EmbeddedRun.OfAsync(text);
        await ready;
        await using var connection = await ConnectAsync();
        await using var channel = await connection.CreateChannelAsync();
        await Wait.UntilAsync("all are attached", async () =>
            workers.All(worker => worker.Error.Contains("Application started"))
            && await ConsumersAsync(channel) == workers.Length
        );

        var run = await Cluster.Client.SubmitAsync(
            await Cluster.Client.SubmissionAsync(embedded.Study, default),
            default
        );
        var status = await Cluster.EndOfAsync(run.Id);

        embedded.AssertSame(await Cluster.Client.FilesAsync(status, default));
        Assert.Equal(4, new RunBook(Cluster.Store).Request(run.Id)!.Shares);
        // Four shares, the cohort, four columns, 16 searches for copies, prepare itself and the clearing.
        var prepared = Regex.Matches(Cluster.Logs, @"the first Prepare task \w+").Select(match => match.Value);
        Assert.Equal(27, prepared.Distinct().Count());
        Assert.InRange(Cluster.Store.List(ArtifactStore.Folder).Count(), 1, 2 * embedded.Tasks.Count);
    }

    private static async Task<uint> ConsumersAsync(IChannel channel)
    {
        var quorum = new Dictionary<string, object?> { ["x-queue-type"] = "quorum" };
        return (await channel.QueueDeclareAsync(Messaging.Bus.TaskQueue, true, false, false, quorum)).ConsumerCount;
    }

    private void WriteAsPartsAndWorkbook(string[][] lines)
    {
        string[] names = ["hospital", "therapy", "age", "sex", "region", "bmi", "systolic", "drug_cost", "readmitted"];
        Directory.CreateDirectory(Folder["parts"]);
        foreach (var (index, rows) in lines.Skip(1).Chunk(800).Index())
        {
            var part = new ParquetBytes().AddRequired("weight", [.. rows.Select((_, row) => 1.0 + (row % 3))]);
            foreach (var name in names)
                part.AddText(name, [.. rows.Select(row => row[Array.IndexOf(lines[0], name)])]);
            File.WriteAllBytes(Folder[$"parts/part-{index}.parquet"], part.ToArray());
        }

        static object Cell(string text) =>
            double.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : text;
        File.WriteAllBytes(
            Folder["registry.xlsx"],
            Workbook.Of(
                (
                    "cohort",
                    [
                        .. lines
                            .Take(400)
                            .Select(line => names.Select(name => Cell(line[Array.IndexOf(lines[0], name)])).ToArray()),
                    ]
                )
            )
        );
    }
}
