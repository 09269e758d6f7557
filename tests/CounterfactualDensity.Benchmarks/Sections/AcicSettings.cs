using System.Globalization;
using MathNet.Numerics.Statistics;

namespace CounterfactualDensity.Benchmarks.Sections;

/// <summary>
/// The effect on the treated in the first replicate of 34 settings of the 2016 challenge (Dorie et al. 2019). Errors
/// and lengths are in standard deviations of the observed outcome.
/// </summary>
internal static class AcicSettings
{
    private const int FirstSetting = 11;
    private const int Settings = 34;

    // From the entrants' own estimates for these same data.
    private static readonly Entrant[] Entrants =
    [
        new("BART on the propensity, the best of 24", 0.011, 33, 0.039),
        new("BART with TMLE", 0.016, 31, 0.071),
        new("BART", 0.018, 27, 0.039),
        new("calCause", 0.023, 30, 0.080),
        new("Super learner", 0.041, 28, 0.078),
        new("Stata's `teffects ipw`", 0.121, 16, 0.137),
    ];

    public static void Run(Bench bench)
    {
        var runs = Enumerable
            .Range(0, bench.Smoke ? 1 : Settings)
            .Select(index => Measure(bench, FirstSetting + 2 * index))
            .ToArray();
        var ours = new Entrant(
            "**cfdensity**",
            Math.Round(runs.Select(run => run.Error).RootMeanSquare(), 4),
            runs.Count(run => run.Covers),
            runs.Average(run => run.Length)
        );
        bench.Record(Work.AcicSetting, Array.ConvertAll(runs, run => run.Timing));
        bench.Results.Values[Work.AcicTreatedError] = ours.Error;
        bench.Results.Values[Work.AcicTreatedCovers] = ours.Covers;
        bench.Results.Tables["acic"] =
        [
            ["Method", "Root mean square error", "Intervals that cover, of 34", "Interval length", "Seconds for each"],
            .. Entrants.Append(ours).OrderBy(entrant => entrant.Error).Select(Row),
        ];

        string[] Row(Entrant entrant) =>
            [
                entrant.Name,
                $"{entrant.Error:0.000}",
                $"{entrant.Covers}",
                $"{entrant.Length:0.000}",
                entrant == ours ? $"{bench.Results.Seconds(Work.AcicSetting):0.0}" : "",
            ];
    }

    private static (double Error, bool Covers, double Length, Timing Timing) Measure(Bench bench, int setting)
    {
        var file = $"setting_{setting}.csv";
        var people = File.ReadLines(Bench.PublicData($"acic2016/{file}")).Skip(1).Select(Person.Parse).ToArray();
        var spread = people.Select(person => person.IsTreated ? person.Y1 : person.Y0).StandardDeviation();
        var truth = people.Where(person => person.IsTreated).Average(person => person.Y1 - person.Y0);

        var study = PublicData.AcicStudy(bench, file, "population: treated");
        var output = bench.EmptyFolder("out");
        var timing = bench.Measure(bench.Tool, "run", study, "--out", output);
        var estimate = Studies.Estimates(output, "mean_difference").Single().Value;
        return (
            (estimate.Value - truth) / spread,
            estimate.Lower <= truth && truth <= estimate.Upper,
            (estimate.Upper - estimate.Lower) / spread,
            timing
        );
    }

    private sealed record Entrant(string Name, double Error, int Covers, double Length);

    private sealed record Person(bool IsTreated, double Y0, double Y1)
    {
        public static Person Parse(string line)
        {
            var fields = Array.ConvertAll(line.Split(','), field => double.Parse(field, CultureInfo.InvariantCulture));
            return new Person(fields[0] == 1, fields[1], fields[2]);
        }
    }
}
