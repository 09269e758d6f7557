using CounterfactualDensity.Simulation;
using nietras.SeparatedValues;

namespace CounterfactualDensity.Benchmarks;

/// <summary>Writes the study files that the sections run. Whatever is not stated is the default.</summary>
internal static class Studies
{
    public static string ShapeData(Bench bench, int rows) => bench.Simulate("shape", rows, "--covariates", "20");

    public static string Shape(Bench bench, int rows, string more = "") =>
        Write(bench, ShapeData(bench, rows), "a", ["y"], Enumerable.Range(1, 20).Select(index => $"x{index}"), more);

    public static string OfRegistry(Bench bench, int rows, int outcomes, string more = "") =>
        Write(
            bench,
            bench.Simulate(Registry.Name, rows),
            "{column: therapy, reference: usual}",
            Registry.Outcomes.Take(outcomes).Select(outcome => outcome.Name),
            Registry.Covariates.Select(column => column.Name),
            "cluster: hospital\n" + more
        );

    public static string Write(
        Bench bench,
        string data,
        string treatment,
        IEnumerable<string> outcomes,
        IEnumerable<string> covariates,
        string more = ""
    )
    {
        File.WriteAllText(
            bench.PathOf("study.yaml"),
            $"""
            data: '{data.Replace("'", "''", StringComparison.Ordinal)}'
            treatment: {treatment}
            outcomes: [{string.Join(", ", outcomes)}]
            covariates: [{string.Join(", ", covariates)}]
            {more}
            """
        );
        return bench.PathOf("study.yaml");
    }

    /// <summary>The rows of estimates.csv for all rows of the data, by estimand, arm and term.</summary>
    public static Dictionary<(string Estimand, string Arm, string Term), Estimate> Estimates(
        string output,
        params string[] estimands
    )
    {
        using var reader = Sep.New(',')
            .Reader(options => options with { Unescape = true })
            .FromFile(Path.Combine(output, "estimates.csv"));
        var estimates = new Dictionary<(string, string, string), Estimate>();
        foreach (var row in reader)
        {
            if (!estimands.Contains(row["estimand"].ToString()) || row["subgroup"].ToString() != "all")
                continue;
            estimates[(row["estimand"].ToString(), row["arm"].ToString(), row["term"].ToString())] = new Estimate(
                row["estimate"].Parse<double>(),
                row["se"].Parse<double>(),
                row["lower"].Parse<double>(),
                row["upper"].Parse<double>(),
                double.NaN
            );
        }

        return estimates;
    }
}
