using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Tasks;
using CounterfactualDensity.Pipeline.Tests.WholeStudies;
using static CounterfactualDensity.Pipeline.Tests.Studies.StudyText;

namespace CounterfactualDensity.Pipeline.Tests.Studies;

/// <summary>
/// Follows every key of a study file through the reader and the writer to the tasks' keys. One that got lost on the way
/// would be ignored on a cluster, or answered with stale artifacts. <see cref="SchemaTests"/> holds the schema.
/// </summary>
public sealed class StudyKeyTests : IDisposable
{
    private const string NoChange = "";

    /// <summary>For each section and key, two lines of a study file that differ only there.</summary>
    private static readonly Dictionary<string, Change> Changes = new()
    {
        ["Study.name"] = AfterTasks("name: other"),
        ["Study.covariates"] = new("covariates: [x, x2]"),
        ["Study.categorical"] = new("categorical: [x]"),
        ["Study.where"] = new("where: {x: [0, 1]}", "where: {x: [0, 2]}"),
        ["Range.min"] = new("where: {x: {min: 1}}", "where: {x: {min: 0}}"),
        ["Range.max"] = new("where: {x: {max: 1}}", "where: {x: {max: 2}}"),
        ["Study.weights"] = new("weights: x2"),
        ["Weights.column"] = new("weights: {column: x2}"),
        ["Weights.kind"] = new("weights: {column: site, kind: frequency}", "weights: site"),
        ["Study.cluster"] = new("cluster: site"),
        ["Population.kind"] = new("population: overlap"),
        ["Population.arm"] = new("population: {kind: treated, arm: 0}", "population: treated"),
        ["Sensitivity.odds"] = new("sensitivity: {odds: [1.5, 2]}", "sensitivity: 2"),
        ["Study.folds"] = new("folds: 3"),
        ["Study.repeats"] = new("repeats: 2"),
        ["Study.seed"] = new("seed: 2"),
        ["Study.level"] = new("level: 0.9"),
        ["Study.learner"] = new("learner: forest"),
        ["Study.boosting"] = new("boosting: fasttree"),
        ["Study.density"] = AfterSums("density: projection"),
        ["Study.quantiles"] = AfterSums("quantiles: [0.3]"),
        ["Study.adjustment"] = AfterTasks("adjustment: bh"),
        ["Study.minimum_cell"] = new("minimum_cell: 1000"),
        // A run's keys hold the hash of the data instead.
        ["Data.path"] = AfterTasks("data: elsewhere.csv"),
        ["Data.format"] = Data("format: text"),
        ["Data.delimiter"] = Data("delimiter: comma"),
        ["Data.encoding"] = Data("encoding: utf-8"),
        ["Data.decimal"] = Data("decimal: point"),
        ["Data.thousands"] = Data("thousands: none"),
        ["Data.header_line"] = Data("header_line: 1"),
        ["Data.row_names"] = Data("row_names: false"),
        ["Data.sheet"] = Data("sheet: first"),
        ["Data.date_order"] = Data("date_order: dmy"),
        ["Data.earliest_year"] = Data("earliest_year: 1930"),
        ["Data.missing"] = Data("missing: [-99]"),
        ["Data.missing_in"] = Data("missing_in: {x: [-99]}"),
        ["Data.as_text"] = Data("as_text: [half]"),
        ["Outcome.levels"] = new(
            "outcomes: [{column: half, levels: [0, 1]}]",
            "outcomes: [{column: half, levels: [1, 0]}]"
        ),
        ["Treatment.column"] = new("treatment: half"),
        ["Treatment.reference"] = new("treatment: {column: a, reference: 1}"),
        ["Outcome.column"] = new("outcomes: [x2]"),
        ["Outcome.transform"] = new("outcomes: [{column: y, transform: log}]"),
        ["Outcome.range"] = new("outcomes: [{column: y, range: [0, 30]}]"),
        ["Outcome.atoms"] = new("outcomes: [{column: y, atoms: [0]}]"),
        ["Outcome.intervals"] = AfterSums("outcomes: [{column: y, intervals: [[0, 12]]}]"),
        ["Outcome.name"] = new("outcomes: [{column: y, name: other}]"),
        ["Outcome.horizon"] = Timed("event: half, horizon: 13"),
        ["Outcome.times"] = Timed("event: half, horizon: 14, times: [12]"),
        ["Event.column"] = Timed("event: odd, horizon: 14"),
        ["Event.of"] = Timed("event: {column: x, of: 2}, horizon: 14", "event: {column: x, of: 1}"),
        ["Event.censored"] = Timed(
            "event: {column: x, of: 1, censored: [2]}, horizon: 14",
            "event: {column: x, of: 1}"
        ),
        ["Event.competing"] = Timed(
            "event: {column: x, of: 1, competing: [2]}, horizon: 14",
            "event: {column: x, of: 1}"
        ),
        ["Subgroup.column"] = new("subgroups: [half]", "subgroups: [x]"),
        ["Subgroup.breaks"] = new("subgroups: [{column: x, breaks: [1]}]", "subgroups: [{column: x, breaks: [2]}]"),
        ["Propensity.scale_clip"] = new("propensity: {scale_clip: false}"),
        ["Propensity.clip"] = new("propensity: {clip: 0.1}"),
        ["Propensity.known"] = new("propensity: {known: {0: 0.4, 1: 0.6}}", "propensity: {known: {0: 0.6, 1: 0.4}}"),
        ["Model.family"] = AfterSums("models: {family: exponential, sizes: 1-15}"),
        ["Model.basis"] = AfterSums("models: {basis: legendre}"),
        ["Model.distance"] = AfterSums("models: {distance: hellinger}"),
        ["Model.sizes"] = AfterSums("models: {sizes: 3}", "models: {sizes: 4}"),
        ["Base.beta"] = AfterSums("models: {base: {beta: [2, 5]}}", "models: {base: {beta: [2, 4]}}"),
        ["Distance.name"] = new("effects: {distances: [kl]}"),
        ["Distance.smoothing"] = new("effects: {distances: {name: tv, smoothing: erf}}", "effects: {distances: tv}"),
        ["Distance.t"] = new("effects: {distances: {name: tv, t: 7}}", "effects: {distances: tv}"),
        ["Selection.rule"] = AfterSums("selection: minimum"),
        ["Selection.distance"] = AfterSums("selection: {distance: hellinger}"),
        ["Selection.nested"] = new("selection: {nested: true}"),
        ["Effects.distances"] = new("effects: {distances: [l2, kl]}"),
        ["Effects.estimator"] = new("effects: {estimator: pooled}"),
        ["Effects.conservative"] = new(
            "effects: {estimator: one-step, conservative: true}",
            "effects: {estimator: one-step}"
        ),
        ["Schedule.cron"] = AfterTasks("schedule: '0 3 * * *'", "schedule: '0 4 * * *'"),
        ["Schedule.timezone"] = AfterTasks("schedule: {cron: '0 3 * * *', timezone: CET}", "schedule: '0 3 * * *'"),
    };

    /// <summary>Keys that only hold a section, and the one that is for editors.</summary>
    private static readonly string[] WithoutValue =
    [
        "Study.data",
        "Study.treatment",
        "Study.outcomes",
        "Study.population",
        "Study.sensitivity",
        "Study.subgroups",
        "Study.propensity",
        "Study.models",
        "Study.selection",
        "Study.effects",
        "Study.schedule",
        "Model.base",
        "Outcome.event",
        "Study.$schema",
    ];

    private readonly TempFolder _folder = new();

    public static TheoryData<string> Keys => [.. Changes.Keys];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Every_key_is_followed()
    {
        var keys = typeof(StudyKeys)
            .GetFields()
            .SelectMany(section => ((string[])section.GetValue(null)!).Select(key => $"{section.Name}.{key}"));

        Assert.Empty(keys.Except(Changes.Keys).Except(WithoutValue));
    }

    [Theory]
    [MemberData(nameof(Keys))]
    public void A_key_is_read_and_written_and_changes_the_tasks_that_depend_on_it(string key)
    {
        var change = Changes[key];
        var before = Parse(With(change.From));
        var after = Parse(With(change.To));

        Assert.NotEqual(Written(before), Written(after));
        Assert.Equivalent(after, Parse(Written(after)), strict: true);
        var moved = TaskKeys(before);
        moved.SymmetricExceptWith(TaskKeys(after));
        Assert.Equal(change.MovesTasks, moved.Count > 0);

        // These two hold nearly the whole study in their keys, so they would hide a key that the others lose.
        Assert.Equal(change.MovesFits, moved.Any(task => task.Kind is not (TaskKind.Summary or TaskKind.Candidate)));
    }

    private static Change AfterTasks(string to, string from = NoChange) =>
        new(to, from, MovesTasks: false, MovesFits: false);

    private static Change AfterSums(string to, string from = NoChange) => new(to, from, MovesFits: false);

    private static Change Timed(string to, string from = "event: half") =>
        new(
            $"covariates: []\noutcomes: [{{column: y, {to}}}]",
            $"covariates: []\noutcomes: [{{column: y, {from}, horizon: 14}}]"
        );

    private static Change Data(string setting) => new($"data: {{path: d.csv, {setting}}}");

    private HashSet<(TaskKind Kind, ContentKey Key)> TaskKeys(Study study)
    {
        var patients = new Patients(200)
            .With("x", row => row % 3)
            .With("half", row => row % 2)
            .With("odd", row => row / 2 % 2)
            .With("site", row => row % 40);
        var data = study.Data with { Location = _folder.Write("data.csv", patients.Csv()) };
        return [.. StudyPreview.Of(study with { Data = data }).Tasks.Select(task => (task.Kind, task.Key))];
    }

    private sealed record Change(string To, string From = NoChange, bool MovesTasks = true, bool MovesFits = true);
}
