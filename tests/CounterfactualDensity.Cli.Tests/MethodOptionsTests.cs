using System.Text.Json.Nodes;

namespace CounterfactualDensity.Cli.Tests;

/// <summary>
/// Each option of the models and effects, from the study file to results.json. The runs share a store, so nuisances are
/// fitted once.
/// </summary>
public sealed class MethodOptionsTests(TempFolder folder) : IClassFixture<TempFolder>
{
    [Fact]
    public async Task Bases_base_densities_and_smoothings_change_the_fit_and_selection_crosses_families()
    {
        var analysis = await RunAsync(
            """
            models:
              - {family: series, sizes: 4}
              - {family: series, sizes: 4, base: {beta: [2, 2]}}
              - {family: series, sizes: 4, basis: legendre}
              - {family: exponential, sizes: 4, distance: kl}
              - {family: square-root, sizes: [1, 4], distance: {name: tv, smoothing: erf, t: 3}}
              - {family: mixture, sizes: 2, distance: hellinger}
            """,
            "selection: {rule: minimum, distance: kl}",
            "effects: {distances: [l2, kl, chi2, hellinger, {name: tv, smoothing: erf, t: 0.5}]}"
        );

        var models = analysis["models"]!.AsArray().Where(model => Text(model!, "arm") == "1").ToArray();
        Assert.Equal(
            [
                "series/cosine/l2/4",
                "series/cosine+beta(2;2)/l2/4",
                "series/legendre/l2/4",
                "exponential/cosine/kl/4",
                "square-root/cosine/tv/1",
                "square-root/cosine/tv/4",
                "mixture/gaussian/hellinger/2",
            ],
            models.Select(model => Text(model!, "model"))
        );
        Assert.Equal(models.Length, models.Select(model => Numbers(model!, "coefficients")[^1]).Distinct().Count());
        Assert.All(models, model => Assert.NotEqual(Numbers(model!, "coefficients"), Numbers(model!, "plug_in")));

        // Beta(2, 2) is 6 u (1 - u), whose second cosine coefficient is -3 sqrt(2) / pi^2.
        Assert.Equal(
            3 * Math.Sqrt(2) / (Math.PI * Math.PI),
            Numbers(models[1]!, "coefficients")[1] - Numbers(models[0]!, "coefficients")[1],
            1e-6
        );
        Assert.Equal(
            Text(Rows(analysis, "risk").MinBy(Value)!, "model"),
            Text(models.Single(model => (bool)model!["chosen"]!)!, "model")
        );
        var distances = Rows(analysis, "model_distance");
        Assert.All(distances, row => Assert.Equal("kl", Text(row, "term")));
        Assert.InRange(Value(distances[3]), 0, Value(distances[4]) / 3);

        // The truths are in docs/simulation.md. That of this smoothing is the integral of x erf(x / 2) / 2.
        var effects = Rows(analysis, "distance");
        Assert.All(effects.Zip([0.971, 0.492, 1.303, 0.238, 0.239]), pair =>
            Assert.Equal(pair.Second, Value(pair.First), 3 * (double)pair.First["se"]!)
        );
        Assert.All(effects, row => Assert.InRange((double)row["plug_in"]!, 0.3 * Value(row), 1.5 * Value(row)));
    }

    [Theory]
    [InlineData("{rule: convex, distance: hellinger}", "aggregate/convex")]
    [InlineData("{rule: linear, nested: true}", "aggregate/linear")]
    public async Task An_aggregate_has_weights_and_is_the_density_that_is_shown(string selection, string name)
    {
        var analysis = await RunAsync(
            "models: [{family: series, sizes: [1, 4]}, {family: mixture, sizes: 2}]",
            $"selection: {selection}"
        );

        var weights = Array.ConvertAll(Rows(analysis, "weight"), Value);
        var curve = analysis["densities"]!
            .AsArray()
            .Single(curve => Text(curve!, "arm") == "1" && Text(curve!, "reference") == "")!;
        Assert.Equal(1, weights.Sum(), 1e-6);
        Assert.InRange(weights[0], name == "aggregate/convex" ? 0 : -0.3, 0.3);
        Assert.Equal(name, Text(curve, "model"));
        Assert.Equal(1, Numbers(curve, "density").Average(), 0.01);

        // Nested selection adds a cross-fit of each half to that of all rows.
        var tally = JsonNode.Parse(await File.ReadAllTextAsync(folder["out/run.json"]))!["tasks_by_kind"]!["nuisance"]!;
        Assert.Equal(selection.Contains("nested") ? 15 : 5, (int)tally["computed"]! + (int)tally["reused"]!);
    }

    [Fact]
    public async Task The_conservative_interval_is_wider_where_the_standard_error_is_small()
    {
        var row = Rows(
            await RunAsync("effects: {distances: [hellinger], estimator: one-step, conservative: true}"),
            "distance"
        )[0];

        Assert.InRange((double)row["se"]!, 0, 1 / Math.Sqrt(2000));
        Assert.Equal(1.96 / Math.Sqrt(2000), (double)row["upper"]! - Value(row), 2e-4);
    }

    [Fact]
    public async Task Ranges_distribution_functions_intervals_repeats_and_heterogeneity_are_reported()
    {
        var once = await RunAsync();
        var analysis = await RunAsync(
            "outcomes: [{column: y, range: [0, 1], intervals: [[0.4, 0.6]]}]",
            "repeats: 2",
            "quantiles: [0.3]",
            "subgroups: [{column: x2, breaks: [0.5]}]"
        );

        // Treatment moves outcomes from the middle to both sides.
        var ranges = analysis["densities"]!.AsArray().Single(curve => Text(curve!, "reference") == "0")![
            "differs"
        ]!.AsArray();
        Assert.Equal(
            [true, false, true],
            [
                .. ((double[])[0.2, 0.5, 0.8]).Select(y =>
                    (bool)ranges.Single(range => (double)range!["from"]! < y && y < (double)range["to"]!)!["higher"]!
                ),
            ]
        );

        var law = Numbers(analysis["distributions"]![1]!, "probability");
        Assert.Equal(law[60] - law[40], Value(Rows(analysis, "probability").Single()), 0.002);
        Assert.Equal(0.3, law[(int)Math.Round(100 * Value(Rows(analysis, "quantile").Single()))], 0.015);
        Assert.InRange((double)Rows(analysis, "probability_difference").Single()["upper"]!, -1, -0.1);
        Assert.InRange((double)Rows(analysis, "heterogeneity_test").Single()["p_value"]!, 0, 1e-4);
        Assert.InRange((double)Rows(analysis, "density_heterogeneity_test").Single()["p_value"]!, 0, 1e-4);
        Assert.InRange(Math.Abs(Value(Rows(analysis, "mean")[0]) - Value(Rows(once, "mean")[0])), 1e-9, 0.01);
    }

    private static string Text(JsonNode node, string key) => (string)node[key]!;

    private static double[] Numbers(JsonNode node, string key) =>
        [.. node[key]!.AsArray().Select(number => (double)number!)];

    private static double Value(JsonNode row) => (double)row["estimate"]!;

    private static JsonNode[] Rows(JsonNode analysis, string estimand) =>
        [
            .. analysis["estimates"]!
                .AsArray()
                .OfType<JsonNode>()
                .Where(row => Text(row, "estimand") == estimand && Text(row, "arm") == "1"),
        ];

    private async Task<JsonNode> RunAsync(params string[] keys)
    {
        string[] defaults =
        [
            $"data: '{Repository.PathOf("examples/shape.csv")}'",
            "treatment: a",
            "outcomes: [{column: y, range: [0, 1]}]",
            "covariates: [x1, x2, x3]",
        ];
        var study = folder.Write(
            "study.yaml",
            string.Join('\n', keys.Concat(defaults).DistinctBy(line => line.Split(':')[0]))
        );
        var result = await ChildProcess.RunCfdensityAsync("run", study, "--out", folder["out"]);
        Assert.True(result.ExitCode == 0, result.Error);
        return JsonNode.Parse(await File.ReadAllTextAsync(folder["out/results.json"]))!["analyses"]![0]!;
    }
}
