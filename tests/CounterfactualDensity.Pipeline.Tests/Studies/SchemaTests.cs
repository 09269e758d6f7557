using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distances;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.StudyFiles;
using CounterfactualDensity.Pipeline.Yaml;
using Json.Schema;
using static CounterfactualDensity.Pipeline.Tests.Studies.StudyText;

namespace CounterfactualDensity.Pipeline.Tests.Studies;

/// <summary>Holds the editors' schema, the docs and the examples to the parser.</summary>
public sealed class SchemaTests
{
    private static readonly string Source = File.ReadAllText(Repository.PathOf("schema/study.schema.json"));
    private static readonly JsonNode Root = JsonNode.Parse(Source)!;
    private static readonly JsonSchema Schema = JsonSchema.FromText(Source);

    private static readonly Dictionary<string, string[]> Sections = new()
    {
        [""] = StudyKeys.Study,
        ["data"] = StudyKeys.Data,
        ["treatment"] = StudyKeys.Treatment,
        ["range"] = StudyKeys.Range,
        ["weights"] = StudyKeys.Weights,
        ["outcomeMap"] = StudyKeys.Outcome,
        ["subgroupMap"] = StudyKeys.Subgroup,
        ["propensity"] = StudyKeys.Propensity,
        ["modelMap"] = StudyKeys.Model,
        ["base"] = StudyKeys.Base,
        ["distanceMap"] = StudyKeys.Distance,
        ["selection"] = StudyKeys.Selection,
        ["effects"] = StudyKeys.Effects,
        ["schedule"] = StudyKeys.Schedule,
    };

    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(Repository.PathOf("examples"), "*.yaml").Select(path => Path.GetFileName(path))];

    [Fact]
    public void The_schema_has_exactly_the_parsers_keys() =>
        Assert.All(Sections, section =>
            Assert.Equal(
                section.Value.Order(),
                Definition(section.Key)["properties"]!.AsObject().Select(property => property.Key).Order()
            )
        );

    [Fact]
    public void The_schema_offers_exactly_the_parsers_words()
    {
        (string Section, string Key, string[] Words)[] choices =
        [
            ("", "learner", StudyWords.Learners),
            ("", "boosting", StudyWords.Engines),
            ("", "adjustment", StudyWords.Adjustments),
            ("outcomeMap", "transform", StudyWords.Transforms),
            ("weights", "kind", StudyWords.WeightKinds),
            ("family", "", StudyWords.Families),
            ("distanceName", "", StudyWords.Distances),
            ("rule", "", StudyWords.Rules),
            .. KnownDistances
                .All.SelectMany(distance => distance.Settings.OfType<WordSetting>())
                .Select(setting => ("distanceMap", setting.Key, setting.Words)),
            ("effects", "estimator", StudyWords.Estimators),
            ("modelMap", "basis", [.. StudyWords.Bases, "gaussian"]),
        ];
        Assert.All(choices, choice => Assert.Equal(choice.Words, Words(choice.Section, choice.Key)));

        // These have synonyms, so each that the schema offers is read, and together they must reach every word.
        (string Key, string[] Words)[] settings =
        [
            ("format", StudyWords.Formats),
            ("delimiter", StudyWords.Delimiters),
            ("decimal", StudyWords.Decimals),
            ("thousands", StudyWords.Thousands),
            ("date_order", StudyWords.DateOrders),
        ];
        Assert.All(settings, setting =>
            Assert.Equal(
                setting.Words,
                Words("data", setting.Key)
                    .Select(word =>
                        (string?)
                            JsonNode.Parse(
                                Written(
                                    Parse(With($"data: {{path: d, {setting.Key}: {JsonSerializer.Serialize(word)}}}"))
                                )
                            )!["data"]![setting.Key]
                    )
                    .Distinct()
            )
        );
    }

    [Fact]
    public void The_schemas_defaults_are_the_parsers()
    {
        var defaults = Root["properties"]!
            .AsObject()
            .Where(property => property.Value!["default"] is not null)
            .ToList();
        var resolved = JsonNode.Parse(Written(Parse(With(""))))!;
        Assert.NotEmpty(defaults);
        Assert.All(defaults, property =>
            Assert.Equal(property.Value!["default"]!.ToJsonString(), resolved[property.Key]!.ToJsonString())
        );
    }

    [Theory]
    [InlineData("folds: #", "2 100", "1 101 2.5")]
    [InlineData("repeats: #", "1 100", "0 101")]
    [InlineData("level: #", "0.5 0.9999", "0.49 1")]
    [InlineData("minimum_cell: #", "0 1000000", "-1 1000001")]
    [InlineData("quantiles: [#]", "0.001 0.999", "0 1")]
    [InlineData("propensity: {clip: #}", "0.001 0.49", "0 0.5")]
    [InlineData("models: {sizes: #}", "1 60 1-15", "0 61 few")]
    [InlineData("models: {base: {beta: [#, 2]}}", "1 100", "0.9 101")]
    [InlineData("effects: {distances: {name: tv, t: #}}", "0.1 1000", "0 1001")]
    [InlineData("data: {path: d, header_line: #}", "1 50000000", "0 50000001")]
    [InlineData("data: {path: d, earliest_year: #}", "1000 9000", "999 9001")]
    [InlineData("where: {x: #}", "a 1 [a,b]", "[] {} null")]
    [InlineData("where: {x: {min: #}}", "-1.5 2024-02-01", "low 01/02/2024")]
    [InlineData("selection: {#: minimum}", "rule", "rules")]
    public void The_schema_and_the_parser_agree_on_each_range(string line, string inside, string outside)
    {
        (bool, bool) Accepts(string value)
        {
            var text = With(line.Replace("#", value, StringComparison.Ordinal));
            return (IsValid(text), Record.Exception(() => Parse(text)) is not InputException);
        }

        Assert.All(inside.Split(' '), value => Assert.Equal((true, true), Accepts(value)));
        Assert.All(outside.Split(' '), value => Assert.Equal((false, false), Accepts(value)));
    }

    [Fact]
    public void A_study_with_every_key_is_valid_as_typed_and_as_written() =>
        Assert.True(IsValid(Full) && IsValid(Written(Parse(Full))));

    [Theory]
    [MemberData(nameof(Examples))]
    public void Each_example_is_valid_and_survives_writing(string file)
    {
        var path = Repository.PathOf($"examples/{file}");
        var study = StudyFile.Load(path);
        Assert.True(IsValid(File.ReadAllText(path)));
        Assert.Equivalent(study, Parse(Written(study)), strict: true);
    }

    [Fact]
    public void The_docs_name_every_key()
    {
        var pages = DocPage.Named("study-file.md").Read() + DocPage.Named("data-files.md").Read();
        Assert.All(Sections.Values.SelectMany(keys => keys), key =>
            Assert.Matches($@"[`.{{]{key.Replace("$", "\\$", StringComparison.Ordinal)}[`:.]", pages)
        );
    }

    [Fact]
    public void Every_study_in_the_docs_is_valid_and_parses()
    {
        var examples = (
            from page in DocPage.All
            from block in page.Blocks()
            where block.Language is "yaml" or "yml" && !IsKeyFile(block.Text)
            select (page.Name, Study: With(block.Text))
        ).ToList();

        Assert.NotEmpty(examples);
        Assert.All(examples, example =>
            Assert.True(IsValid(example.Study) && IsValid(Written(Parse(example.Study))), example.Name)
        );
    }

    // Any other YAML counts as a study, so that a misspelt key cannot excuse an example.
    private static bool IsKeyFile(string yaml) =>
        YamlTree.Parse(yaml, "example.yaml") is MapNode map
        && map.Entries.All(entry => entry.Key.Text is "teams" or "keys");

    private static JsonNode Definition(string name) => name.Length == 0 ? Root : Root["definitions"]![name]!;

    private static IEnumerable<string> Words(string section, string key) =>
        (key.Length == 0 ? Definition(section) : Definition(section)["properties"]![key]!)["enum"]!
            .AsArray()
            .GetValues<string>();

    private static bool IsValid(string yaml) =>
        Schema.Evaluate(JsonSerializer.SerializeToElement(Typed(YamlTree.Parse(yaml, "study.yaml")!))).IsValid;

    /// <summary>The values as an editor sees them, typed by their look.</summary>
    private static object? Typed(YamlNode node) =>
        node switch
        {
            MapNode map => map.Entries.ToDictionary(entry => entry.Key.Text, entry => Typed(entry.Value)),
            ListNode list => list.Items.Select(Typed).ToList(),
            ScalarNode { IsNull: true } => null,
            ScalarNode { IsPlain: true } plain when bool.TryParse(plain.Text, out var truth) => truth,
            ScalarNode { IsPlain: true } plain
                when double.TryParse(plain.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) =>
                number,
            _ => ((ScalarNode)node).Text,
        };
}
