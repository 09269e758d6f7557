using System.Globalization;

namespace CounterfactualDensity.Benchmarks.Sections;

internal static class Peers
{
    public static void Ranger(Bench bench) =>
        bench.Record(Work.Ranger, () =>
            bench.Measure(
                "Rscript",
                Script("ranger_recipe.R"),
                Bench.PublicData("ACTG175.txt"),
                bench.Smoke ? "1" : "500"
            )
        );

    /// <summary>
    /// The script times its forests alone, which favours the peer. Debian's packages belong to the system's Python.
    /// </summary>
    public static void Sklearn(Bench bench) =>
        bench.Record(Work.Sklearn, () =>
            bench.Measure(
                "/usr/bin/python3",
                [Script("sklearn_nuisances.py"), Studies.ShapeData(bench, 100_000)],
                out var output
            ) with
            {
                Seconds = double.Parse(output, CultureInfo.InvariantCulture),
            }
        );

    public static string Script(string name) =>
        Repository.PathOf("tests/CounterfactualDensity.Benchmarks/Peers/" + name);
}
