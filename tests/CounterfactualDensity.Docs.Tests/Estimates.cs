using System.Text.Json;

namespace CounterfactualDensity.Docs.Tests;

/// <summary>An estimate with its interval.</summary>
internal sealed record Estimate(double Value, double Lower, double Upper)
{
    public double[] Numbers => [Value, Lower, Upper];

    public Estimate InPercent => new(100 * Value, 100 * Lower, 100 * Upper);
}

/// <summary>The results.json of a study with one outcome, read as any user's program would.</summary>
internal sealed class Estimates(string folder)
{
    private readonly JsonElement _results = JsonSerializer.Deserialize<JsonElement>(
        File.ReadAllText(Path.Combine(folder, "results.json"))
    );

    public Estimate Of(string estimand, string term = "", string subgroup = "all", string arm = "new")
    {
        var row = Rows("estimates", subgroup)
            .Single(row => Has(row, "estimand", estimand) && Has(row, "term", term) && Has(row, "arm", arm));
        return new Estimate(Number(row, "estimate"), Number(row, "lower"), Number(row, "upper"));
    }

    public double PValueOf(string estimand) =>
        Number(Rows("estimates", "all").Single(row => Has(row, "estimand", estimand)), "p_value");

    public double Check(string check, string term) =>
        Number(Rows("diagnostics", "all").Single(row => Has(row, "check", check) && Has(row, "term", term)), "value");

    private static bool Has(JsonElement row, string key, string text) =>
        (row.GetProperty(key).GetString() ?? "") == text;

    private static double Number(JsonElement row, string key) =>
        row.GetProperty(key) is { ValueKind: JsonValueKind.Number } number ? number.GetDouble() : double.NaN;

    private JsonElement.ArrayEnumerator Rows(string list, string subgroup) =>
        _results
            .GetProperty("analyses")
            .EnumerateArray()
            .Single(analysis => Has(analysis, "subgroup", subgroup))
            .GetProperty(list)
            .EnumerateArray();
}
