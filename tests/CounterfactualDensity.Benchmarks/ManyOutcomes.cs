using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Benchmarks;

/// <summary>The shape design, with outcomes y001 and so on that are its own plus noise.</summary>
internal static class ManyOutcomes
{
    private const int Covariates = 20;
    private const int SubgroupColumns = 5;

    public static string Data(Bench bench, int rows, int outcomes)
    {
        var path = bench.PathOf("outcomes.csv");
        var random = new RandomStream(1, "outcomes");
        var lines = File.ReadLines(Studies.ShapeData(bench, rows));
        using var file = new StreamWriter(path);
        file.WriteLine(string.Join(',', Names(outcomes).Prepend(lines.First())));
        foreach (var line in lines.Skip(1))
        {
            var y = double.Parse(line.AsSpan(line.LastIndexOf(',') + 1), null);
            file.Write(line);
            for (var outcome = 0; outcome < outcomes; outcome++)
            {
                file.Write(',');
                file.Write((int)(1e5 * (y + 0.05 * random.NextNormal())));
            }

            file.WriteLine();
        }

        return path;
    }

    /// <summary>Of the first outcomes, in the quarters of five covariates.</summary>
    public static string Study(Bench bench, string data, int outcomes)
    {
        var quarters = Enumerable.Range(1, SubgroupColumns).Select(x => $"{{column: x{x}, breaks: [0.25, 0.5, 0.75]}}");
        var covariates = Enumerable.Range(1, Covariates).Select(x => $"x{x}");
        return Studies.Write(
            bench,
            data,
            "a",
            Names(outcomes),
            covariates,
            $"subgroups: [{string.Join(", ", quarters)}]"
        );
    }

    private static IEnumerable<string> Names(int outcomes) => Enumerable.Range(1, outcomes).Select(y => $"y{y:000}");
}
