using System.Text;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Benchmarks.Sections;

/// <summary>Insurance claims: 2,000 rare codes that confound weakly, and a treatment with no effect.</summary>
internal static class WideData
{
    private const int Codes = 2000;

    public static void Run(Bench bench)
    {
        List<string[]> table =
        [
            ["Mean difference, whose truth is 0", "Estimate", "Standard error"],
        ];
        var data = Write(bench, 100_000);
        table.Add(Ours(Work.Wide));

        var output = "";
        string[] script = [Peers.Script("sklearn_ridge.py"), data];
        bench.Record(Work.SparseRidge, () => bench.Measure("/usr/bin/python3", script, out output));
        table.Add([Work.SparseRidge, .. output.Trim().Split(' ')]);

        Write(bench, 1_000_000);
        table.Add(Ours(Work.WideMillion));
        File.Delete(data);
        bench.Results.Tables["wide"] = [.. table];

        string[] Ours(string work)
        {
            var results = bench.TimeRun(work, Studies.Write(bench, data, "a", ["y"], ["'c*'"]));
            var estimate = Studies.Estimates(results, "mean_difference").Values.Single();
            return [work, $"{estimate.Value:0.0000}", $"{estimate.StandardError:0.0000}"];
        }
    }

    private static string Write(Bench bench, int rows)
    {
        var random = new RandomStream(1, "claims");
        var prevalence = Draw(() => 0.001 * Math.Pow(100, random.NextUniform()));
        var onTreatment = Draw(() => 0.114 * Math.Abs(random.NextNormal()));
        var onOutcome = Draw(() => 0.068 * Math.Abs(random.NextNormal()));
        var intercept = -0.5 - VectorMath.Dot(onTreatment, prevalence);

        var path = bench.PathOf("claims.csv");
        using var file = new BufferedStream(File.Create(path), 1 << 20);
        file.Write(
            Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(1, Codes).Select(code => $"c{code},")) + "a,y\n")
        );
        var cells = new byte[2 * Codes];
        Array.Fill(cells, (byte)',');
        for (var row = 0; row < (bench.Smoke ? 5 * Math.Sqrt(rows) : rows); row++)
        {
            var logit = intercept;
            var y = random.NextNormal();
            for (var code = 0; code < Codes; code++)
            {
                var has = random.NextUniform() < prevalence[code];
                cells[2 * code] = has ? (byte)'1' : (byte)'0';
                logit += has ? onTreatment[code] : 0;
                y += has ? onOutcome[code] : 0;
            }

            var arm = random.NextUniform() < 1 / (1 + Math.Exp(-logit)) ? 1 : 0;
            file.Write(cells);
            file.Write(Encoding.ASCII.GetBytes($"{arm},{y:0.00000}\n"));
        }

        return path;

        static double[] Draw(Func<double> value) => [.. Enumerable.Range(0, Codes).Select(_ => value())];
    }
}
