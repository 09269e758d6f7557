using CounterfactualDensity.Simulation;

namespace CounterfactualDensity.Benchmarks.Sections;

/// <summary>How time and memory grow with rows, subgroups and outcomes.</summary>
internal static class Scale
{
    private const int RegistryRows = 10_000;

    public static void Medium(Bench bench)
    {
        var study = Studies.Shape(bench, 100_000);
        var output = bench.TimeRun(Work.Medium, study);
        bench.Record(Work.MediumAgain, () => bench.Measure(bench.Tool, "run", study, "--out", output));
        const string TenSubgroups =
            "subgroups: [{column: x1, breaks: [0.5]}, {column: x2, breaks: [0.25, 0.5, 0.75]}, {column: x3, breaks: [0.25, 0.5, 0.75]}]";
        bench.TimeRun(Work.MediumInSubgroups, Studies.Shape(bench, 100_000, TenSubgroups));
    }

    public static void Million(Bench bench) => Large(bench, Work.Million, 1_000_000);

    public static void TenMillion(Bench bench) => Large(bench, Work.TenMillion, 10_000_000);

    public static void Outcomes(Bench bench)
    {
        bench.TimeRun(Work.OneOutcome, Studies.OfRegistry(bench, RegistryRows, 1));
        bench.TimeRun(Work.TwentyOutcomes, Studies.OfRegistry(bench, RegistryRows, Registry.Outcomes.Count));
    }

    // At these sizes the chosen range is [0, 1] to within the rounding of the tables, so the design's own L2 is the
    // truth.
    private static void Large(Bench bench, string work, int rows)
    {
        var output = bench.TimeRun(work, Studies.Shape(bench, rows));
        var control = SimulationDesign.Shape.Counterfactual(0);
        var treated = SimulationDesign.Shape.Counterfactual(1);
        var l2 = Enumerable
            .Range(0, 10_000)
            .Select(step => (step + 0.5) / 10_000)
            .Average(y => Math.Pow(treated.Density(y) - control.Density(y), 2));
        var lines = Studies
            .Estimates(output, "mean_difference", "quantile_difference", "distance")
            .Select(entry =>
            {
                var ((estimand, _, term), estimate) = entry;
                var truth = estimand switch
                {
                    "distance" => l2,
                    "mean_difference" => treated.Mean - control.Mean,
                    _ => treated.Quantile(double.Parse(term, null)) - control.Quantile(double.Parse(term, null)),
                };
                var holds = estimate.Lower <= truth && truth <= estimate.Upper;
                return (string[])
                    [
                        $"`{estimand}` {term}".Trim(),
                        $"{Math.Round(truth, 5) + 0.0:0.00000}",
                        $"{estimate.Value:0.00000}",
                        $"{estimate.Lower:0.00000} to {estimate.Upper:0.00000}",
                        holds ? "yes" : "**no**",
                    ];
            });
        bench.Results.Tables[$"accuracy, {work}"] =
        [
            [work, "Truth", "Estimate", "95% interval", "Holds the truth"],
            .. lines,
        ];
    }
}
