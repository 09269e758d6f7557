using static System.FormattableString;

namespace CounterfactualDensity.Pipeline.Tests.Versions;

/// <summary>
/// The inputs on which tasks are fingerprinted. They owe nothing to the product: no default of a method, and no random
/// stream. After an edit here, delete the study's recorded file and record it again.
/// </summary>
internal static class FixedStudies
{
    private const int Rows = 500;

    private const string Shared = """
        data: data.csv
        covariates: [x1, x2, site]
        folds: 2
        level: 0.95

        """;

    private static readonly Dictionary<string, string> Studies = new()
    {
        ["fasttree"] = """
            treatment: a
            outcomes: [cost]
            weights: weight
            cluster: clinic
            learner: boosted-forest
            boosting: fasttree
            propensity: {clip: 0.2, scale_clip: true}
            models: [{family: series, basis: cosine, distance: l2, sizes: [3]}]
            selection: {distance: l2, nested: false}
            effects: {distances: [l2], estimator: debiased}
            """,
        ["lightgbm"] = """
            treatment: a
            outcomes: [score]
            subgroups: [{column: x1, breaks: [0.5]}]
            weights: weight
            cluster: clinic
            learner: boosted-forest
            boosting: lightgbm
            propensity: {clip: 0.01}
            models: [{family: series, basis: legendre, distance: l2, sizes: [2]}]
            selection: {distance: l2, nested: false}
            effects: {distances: [l2], estimator: pooled}
            """,
        ["forest"] = """
            treatment: {column: dose, reference: 1}
            outcomes: [score]
            learner: forest
            boosting: fasttree
            propensity: {clip: 0.01}
            models: [{family: square-root, basis: cosine, distance: hellinger, sizes: [2]}]
            selection: {distance: l2, nested: true}
            effects: {distances: [l2, kl, chi2, hellinger, {name: tv, smoothing: tanh, t: 10}], estimator: debiased}
            """,
        ["treated"] = """
            treatment: a
            outcomes: [{column: cost, intervals: [[100, null]]}]
            population: treated
            sensitivity: [1.5, 3]
            learner: forest
            boosting: fasttree
            propensity: {clip: 0.01, scale_clip: true}
            models: [{family: series, basis: cosine, distance: l2, sizes: [2]}]
            selection: {distance: l2, nested: false}
            effects: {distances: [l2], estimator: debiased}
            """,
        ["events"] = """
            treatment: a
            outcomes: [{column: y, event: {column: cause, of: 1}, horizon: 6, times: [3]}]
            learner: boosted-forest
            boosting: fasttree
            propensity: {clip: 0.01}
            models: [{family: series, basis: cosine, distance: l2, sizes: [2]}]
            selection: {distance: l2, nested: false}
            effects: {distances: [l2], estimator: debiased}
            """,
        ["trial"] = """
            treatment: a
            outcomes: [y]
            repeats: 2
            learner: forest
            boosting: fasttree
            propensity: {clip: 0.01, known: {0: 0.5, 1: 0.5}}
            models:
              - {family: exponential, basis: cosine, distance: kl, sizes: [3]}
              - {family: mixture, distance: l2, sizes: [2]}
            selection: {distance: kl, nested: false}
            effects: {distances: [l2, hellinger], estimator: one-step}
            """,
    };

    public static TheoryData<string> Names => [.. Studies.Keys];

    public static string Study(string name, int seed) => Invariant($"{Shared}{Studies[name]}\nseed: {seed}\n");

    /// <summary>
    /// Treatment and outcomes follow an interaction that only trees find. The arithmetic is exactly rounded, so every
    /// machine writes the same text.
    /// </summary>
    public static string Csv(int seed)
    {
        var random = new Random(seed);
        var lines = Enumerable.Range(0, Rows).Select(row => Line(row, random));
        return string.Join('\n', lines.Prepend("clinic,weight,x1,x2,site,a,dose,y,score,cost,cause"));
    }

    private static string Line(int row, Random random)
    {
        string Blanked(double value, double chance) => random.NextDouble() < chance ? "" : Invariant($"{value:F3}");

        var x1 = random.NextDouble();
        var x2 = random.NextDouble();
        var site = random.Next(4);
        var corner = (x1 > 0.35) == (x2 > 0.4) ? 1 : 0;
        var a = random.NextDouble() < 0.1 + 0.7 * corner + 0.03 * site ? 1 : 0;
        // The two doses act alike, so one contrast has no effect.
        var dose = a * random.Next(1, 3);
        var noise = random.NextDouble() + random.NextDouble() + random.NextDouble();
        var y = 2 * corner + x1 + 0.3 * site + noise + a * (random.NextDouble() < 0.5 ? 0 : 3);
        var cost = random.NextDouble() < 0.2 ? 0 : y * y * y * y;
        var weight = 0.5 + random.NextDouble();
        var covariates = Invariant($"{x1:F3},{Blanked(x2, 0.05)},{"ABCD"[site]}");
        var outcomes = Invariant($"{y:F3},{Math.Floor(2 * y)},{Blanked(cost, 0.05 + 0.2 * x1)}");
        return Invariant($"{row / 4},{weight:F3},{covariates},{a},{dose},{outcomes},{(int)(4 * weight * x1 + 1) % 3}");
    }
}
