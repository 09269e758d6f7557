namespace CounterfactualDensity.Benchmarks.Sections;

internal static class PublicData
{
    private static readonly string[] ActgCovariates =
        "age wtkg hemo homo drugs karnof oprior z30 zprior preanti race gender str2 strat symptom cd40 cd80".Split(' ');

    private static readonly string[] Distances = ["l2", "kl", "chi2", "hellinger", "tv"];
    private static readonly double[] AcicTruths = [2.128, 4.679, 4.752];

    public static void Paper(Bench bench)
    {
        var added =
            from family in (string[])["series", "exponential", "square-root", "mixture"]
            from distance in Distances
            where (family, distance) != ("series", "l2")
            select $"  - {{family: {family}, distance: {distance}, sizes: [{(family == "mixture" ? 2 : 4)}]}}\n";
        var everything =
            $"models:\n  - {{family: series, sizes: 1-15}}\n{string.Concat(added)}effects: {{distances: [{string.Join(", ", Distances)}]}}";
        bench.TimeRun(Work.Paper, Actg(bench, ""));
        bench.TimeRun(Work.PaperInFull, Actg(bench, everything));
    }

    public static string Actg(Bench bench, string more) =>
        Studies.Write(bench, Bench.PublicData("ACTG175.txt"), "treat", ["cd496"], ActgCovariates, more);

    /// <summary>
    /// The root mean square error of the mean difference over instances 1 to 3 of the 2016 challenge.
    /// </summary>
    public static void Acic(Bench bench)
    {
        var errors = AcicTruths.Select(
            (truth, instance) =>
            {
                var study = AcicStudy(bench, $"zymu_{instance + 1}.csv", "");
                var output = bench.EmptyFolder("out");
                Bench.Execute(bench.Tool, "run", study, "--out", output);
                return Studies.Estimates(output, "mean_difference").Single().Value.Value - truth;
            }
        );
        bench.Results.Values[Work.AcicError] = Math.Round(Math.Sqrt(errors.Average(error => error * error)), 4);
    }

    /// <param name="file">Its columns begin with the treatment and both potential outcomes.</param>
    public static string AcicStudy(Bench bench, string file, string more)
    {
        var covariates = File.ReadAllLines(Bench.PublicData("acic2016/x.csv"));
        var observed = File.ReadLines(Bench.PublicData($"acic2016/{file}"))
            .Skip(1)
            .Select(line => line.Split(','))
            .Select(fields => $"{fields[0]},{fields[fields[0] == "1" ? 2 : 1]}")
            .Prepend("z,y");
        File.WriteAllLines(bench.PathOf("acic.csv"), covariates.Zip(observed, (left, right) => $"{left},{right}"));
        return Studies.Write(bench, bench.PathOf("acic.csv"), "z", ["y"], covariates[0].Split(','), more);
    }
}
