using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Tests.Versions;

/// <summary>A task whose result changes must get a new version, or stores would serve stale artifacts.</summary>
public sealed class AlgorithmVersionTests
{
    private const string RecordVariable = "CFDENSITY_RECORD_FINGERPRINTS";
    private const string HowToRecord =
        $"{RecordVariable}=true dotnet test tests/CounterfactualDensity.Pipeline.Tests --filter AlgorithmVersion";

    private static readonly int[] Seeds = [1, 2, 3];
    private static readonly TaskKind[] Kinds = Enum.GetValues<TaskKind>();
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    [SkippableTheory]
    [MemberData(nameof(FixedStudies.Names), MemberType = typeof(FixedStudies))]
    public void A_tasks_result_changes_only_with_its_version(string study)
    {
        var path = Repository.PathOf($"tests/CounterfactualDensity.Pipeline.Tests/Versions/Recorded/{study}.json");
        var today = new StudyFingerprints(
            TodaysVersions(),
            [.. Seeds.Select(seed => FingerprintedRun.Of(study, seed))]
        );
        var recorded = File.Exists(path) ? JsonSerializer.Deserialize<StudyFingerprints>(File.ReadAllText(path)) : null;

        var stale = recorded is null ? [] : today.StaleSince(recorded).ToList();
        Assert.True(
            stale.Count == 0,
            $"These tasks give other results under the same keys: {string.Join(", ", stale)}. "
                + $"If that is meant, raise the version of the first in Algorithm.cs, and run: {HowToRecord}"
        );

        // An outdated record would let one raised version excuse every later change.
        if (recorded is not null && recorded.Versions.SequenceEqual(today.Versions))
            return;
        Assert.True(
            Environment.GetEnvironmentVariable(RecordVariable) == "true",
            $"No fingerprints are recorded for version {Algorithm.Version}. Run: {HowToRecord}"
        );
        File.WriteAllText(path, WithOneLineForEachKind(JsonSerializer.Serialize(today, Indented)) + "\n");
    }

    [Theory]
    [InlineData("Effect", "", "Effect")]
    [InlineData("Effect", "Effect", "")]
    [InlineData("Effect", "Candidate", "Effect")]
    [InlineData("Nuisance Sums Candidate Effect", "Nuisance", "")]
    [InlineData("Nuisance Sums Candidate Effect", "Sums", "Nuisance")]
    [InlineData("Prepare Propensity", "Prepare", "Propensity")]
    public void A_change_needs_a_raised_version_in_the_tasks_key(string changed, string raised, string stale)
    {
        var today = Invented(raised, changed, changed, changed);

        Assert.Equal(stale, string.Join(' ', today.StaleSince(Invented("", "", "", ""))));
    }

    [Fact]
    public void A_change_counts_when_most_runs_show_it() =>
        Assert.Equal([TaskKind.Effect], Invented("", "Sums Effect", "", "Effect").StaleSince(Invented("", "", "", "")));

    private static Dictionary<TaskKind, int> TodaysVersions() =>
        Kinds
            .Zip(Algorithm.Version.Split('.'))
            .ToDictionary(pair => pair.First, pair => int.Parse(pair.Second, CultureInfo.InvariantCulture));

    private static string WithOneLineForEachKind(string json) => Regex.Replace(json, @"\n {8,}|\n {6}(?=\})", "");

    private static StudyFingerprints Invented(string raised, params string[] changedByRun)
    {
        Dictionary<TaskKind, Fingerprint> Run(string changed) =>
            Kinds.ToDictionary(kind => kind, kind => new Fingerprint(8, [changed.Contains($"{kind}") ? 1.001 : 1]));

        return new(
            Kinds.ToDictionary(kind => kind, kind => raised.Contains($"{kind}") ? 2 : 1),
            [.. changedByRun.Select(Run)]
        );
    }
}
