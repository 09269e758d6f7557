using System.Formats.Tar;
using System.IO.Compression;
using System.Text.Json.Nodes;

namespace CounterfactualDensity.Distributed.Tests.Released;

/// <summary>What a release wrote and answered, unpacked for one test. See tests/released/README.md.</summary>
internal sealed class Release : IDisposable
{
    private const string Extension = ".tar.gz";

    private static readonly string Archives = Repository.PathOf("tests/released");

    private readonly TempFolder _folder = new();

    public Release(string version)
    {
        using var file = File.OpenRead(Path.Combine(Archives, version + Extension));
        using var archive = new GZipStream(file, CompressionMode.Decompress);
        TarFile.ExtractToDirectory(archive, _folder.Root, overwriteFiles: false);
    }

    public static TheoryData<string> Versions =>
        [.. Directory.GetFiles(Archives, "*" + Extension).Select(path => Path.GetFileName(path)[..^Extension.Length])];

    public string this[string name] => _folder[name];

    /// <summary>Runs today's executable, which must succeed, and gives its standard output.</summary>
    public static async Task<string> TodayAsync(params string[] arguments)
    {
        var result = await ChildProcess.RunCfdensityAsync(arguments);
        Assert.True(result.ExitCode == 0, result.Error);
        return result.Output;
    }

    public string Text(string name) => File.ReadAllText(this[name]);

    public JsonNode Json(string name) => JsonNode.Parse(Text(name))!;

    /// <summary>The study that an output folder's run.json records, pointed at the unpacked data.</summary>
    public JsonNode RecordedStudy(string output)
    {
        var study = Json($"{output}/run.json")["study"]!;
        study["data"]!["path"] = this["data/cohort.csv"];
        return study;
    }

    /// <summary>Runs a study with today's executable, in the output folder's own store.</summary>
    public Task RunTodayAsync(JsonNode study, string output) =>
        TodayAsync("run", _folder.Write($"{output}.json", study.ToJsonString()), "--out", this[output]);

    /// <summary>Released numbers are never the yardstick, since an algorithm may change: a fresh run is.</summary>
    public async Task AssertSameAsFreshRunAsync(string output)
    {
        await RunTodayAsync(RecordedStudy(output), "fresh");
        Compatible.SameToRounding(Json("fresh/results.json"), Json($"{output}/results.json"));
    }

    public void Dispose() => _folder.Dispose();
}
