using System.Text.Json.Nodes;

namespace CounterfactualDensity.Distributed.Tests.Released;

/// <summary>Today's executable on each release's commands, study, output folder and store.</summary>
public sealed class ReleasedCommandTests
{
    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task Every_command_flag_and_variable_stays(string version)
    {
        using var release = new Release(version);
        var released = new List<string>();
        var today = new List<string>();

        foreach (var page in Directory.GetFiles(release["help"]))
        {
            var command = Path.GetFileNameWithoutExtension(page).Split('_');
            IEnumerable<string> NamesIn(string help) =>
                Surface.OfHelp(help).Select(name => $"{string.Join(' ', command)} {name}");

            released.AddRange(NamesIn(File.ReadAllText(page)));
            today.AddRange(NamesIn(await Release.TodayAsync([.. command[1..], "--help"])));
        }

        Assert.Superset(
            new HashSet<string>
            {
                "cfdensity prune",
                "cfdensity schedule add --replace",
                "cfdensity simulate --rows",
                "cfdensity compare argument 2",
                "cfdensity worker CFDENSITY_BROKER",
            },
            released.ToHashSet()
        );
        Compatible.NoneLost(released, today);
    }

    // The schema's own tests hold it to the parser.
    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public void Every_study_key_and_word_stays(string version)
    {
        using var release = new Release(version);
        var released = Surface.OfSchema(release.Json("study.schema.json")).ToList();
        var today = JsonNode.Parse(File.ReadAllText(Repository.PathOf("schema/study.schema.json")))!;

        Assert.Contains(".effects.distances.smoothing: erf", released);
        Compatible.NoneLost(released, Surface.OfSchema(today));
    }

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task Two_released_output_folders_compare_as_they_did(string version)
    {
        using var release = new Release(version);
        var earlier = Directory.GetDirectories(release["blobs/results"], "scheduled-*-1").Single();

        var comparison = await Release.TodayAsync("compare", earlier, release["output"], "--json");

        Compatible.ValuesKept(release.Json("comparison.json"), JsonNode.Parse(comparison)!);
    }

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task The_recorded_study_runs_in_the_released_store_and_keeps_every_column(string version)
    {
        using var release = new Release(version);
        var study = release.RecordedStudy("output");
        var results = release.Json("output/results.json");
        var record = release.Json("output/run.json");
        var files = Directory.GetFiles(release["output"]).Select(path => Path.GetFileName(path)).ToList();
        var columns = ColumnsIn(release["output"]);
        // Removed, so that each is seen to be written again.
        files.ForEach(name => File.Delete(release[$"output/{name}"]));

        await Release.TodayAsync("check", release["study.yaml"]);
        await release.RunTodayAsync(study, "output");

        await release.AssertSameAsFreshRunAsync("output");
        Compatible.NoneLost(files, Directory.GetFiles(release["output"]).Select(path => Path.GetFileName(path)));
        Compatible.NoneLost(columns, ColumnsIn(release["output"]));
        Compatible.KeysKept(results, release.Json("output/results.json"));
        Compatible.KeysKept(record, release.Json("output/run.json"));
        Compatible.ValuesKept(study, release.RecordedStudy("output"));

        // The first run may have read no rows. Another clip reads the columns and the models.
        study["propensity"]!["clip"] = 0.3;
        await release.RunTodayAsync(study, "output");
        await release.AssertSameAsFreshRunAsync("output");
    }

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task Pruning_empties_the_released_store(string version)
    {
        using var release = new Release(version);
        var store = release["output/.cfdensity"];
        var artifacts = Path.Combine(store, "artifacts");
        var count = Directory.GetFiles(artifacts).Length;

        var report = await Release.TodayAsync("prune", "--store", store, "--older-than", "1d");

        Assert.StartsWith($"Removed {count} artifacts", report);
        Assert.Empty(Directory.GetFiles(artifacts));
    }

    /// <summary>With their positions, since scripts read by position too: a new column goes last.</summary>
    private static List<string> ColumnsIn(string folder) =>
        [
            .. Directory
                .GetFiles(folder, "*.csv")
                .SelectMany(path =>
                    File.ReadLines(path)
                        .First()
                        .Split(',')
                        .Select((column, index) => $"{Path.GetFileName(path)}, column {index + 1}: {column}")
                ),
        ];
}
