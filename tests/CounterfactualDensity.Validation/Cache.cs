using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Validation.Estimands;
using CounterfactualDensity.Validation.Scenarios;

namespace CounterfactualDensity.Validation;

/// <summary>
/// One scenario's sums and scores on disk. Sums are filed under a hash of what the first replication gives today, so a
/// change to the learners, the grid or the design starts afresh and a change to inference does not. Scores are filed
/// under the build.
/// </summary>
internal sealed class Cache
{
    private const int FormatVersion = 2;
    private static readonly JsonSerializerOptions Json = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };
    private static readonly string Build = Hash(
        $"{typeof(CrossFit).Module.ModuleVersionId} {typeof(Cache).Module.ModuleVersionId}"
    );

    private readonly Scenario _scenario;
    private readonly string _folder;

    /// <param name="stale">
    /// Takes the fullest set of sums that is there, whichever learners made it, and fits nothing.
    /// </param>
    public Cache(string root, Scenario scenario, bool stale)
    {
        _scenario = scenario;
        var parent = Directory.CreateDirectory(Path.Combine(root, scenario.FitName));
        if (stale)
        {
            _folder = parent.GetDirectories().MaxBy(folder => folder.GetFiles("*.sums").Length)?.FullName
                ?? parent.FullName;
            return;
        }

        var first = scenario.Fit(0);
        var numbers = first
            .SelectMany(own => own.Fit.Pooled.Mean.Concat(own.Fit.Grid.Edges))
            .Select(value => Math.Round(value, 6) + 0.0);
        _folder = parent
            .CreateSubdirectory(
                Hash($"{FormatVersion} {string.Join(' ', numbers)} {JsonSerializer.Serialize(first[0].Fit.Grid)}")
            )
            .FullName;
        if (!Has(0))
            Save(SumsPath(0), stream => Write(stream, first));
    }

    public bool Has(long seed) => File.Exists(SumsPath(seed));

    public void Fill(long seed)
    {
        if (Has(seed))
            return;
        var fits = _scenario.Fit(seed);
        Save(SumsPath(seed), stream => Write(stream, fits));
    }

    public IEnumerable<(string Group, Verdict[] Verdicts)> Verdicts(long seed, IEnumerable<EstimandGroup> groups)
    {
        Replication? loaded = null;
        foreach (var group in groups)
        {
            var path = Path.Combine(_folder, Build, $"{_scenario.Name}-{group.Name}-{seed}.json");
            if (!File.Exists(path))
            {
                loaded ??= _scenario.WithTruth(Read(seed), seed);
                Verdict[] scored = [.. group.Score(loaded)];
                Save(path, stream => JsonSerializer.Serialize(stream, scored, Json));
            }

            yield return (group.Name, JsonSerializer.Deserialize<Verdict[]>(File.ReadAllBytes(path), Json)!);
        }
    }

    private static string Hash(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)))[..12];

    // A file appears whole or not at all, so a study can be stopped at any moment, and several may share a folder.
    private static void Save(string path, Action<Stream> write)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        var partial = $"{path}.{Guid.NewGuid():N}";
        using (var stream = File.Create(partial))
            write(stream);
        File.Move(partial, path, overwrite: true);
    }

    private static void Write(Stream stream, SubgroupFit[] fits)
    {
        using var writer = new BinaryWriter(stream);
        writer.Write(JsonSerializer.Serialize(fits[0].Fit.Grid));
        writer.Write(fits[0].Fit.Folds);
        foreach (var (fit, diagnostics) in fits)
        {
            diagnostics.Write(writer);
            for (var fold = 0; fold < fit.Folds; fold++)
                fit.Sums(0, fold).Write(writer);
        }
    }

    private SubgroupFit Read(long seed)
    {
        using var reader = new BinaryReader(File.OpenRead(SumsPath(seed)));
        var grid = JsonSerializer.Deserialize<OutcomeGrid>(reader.ReadString())!;
        var folds = reader.ReadInt32();
        var all = ReadOne();
        return _scenario.UpperX2Only ? ReadOne() : all;

        SubgroupFit ReadOne()
        {
            var diagnostics = DiagnosticSums.Read(reader);
            InfluenceSums[] sums = [.. Enumerable.Range(0, folds).Select(_ => InfluenceSums.Read(reader))];
            return new SubgroupFit(new CrossFit(grid, [sums]), diagnostics);
        }
    }

    private string SumsPath(long seed) => Path.Combine(_folder, $"{seed}.sums");
}
