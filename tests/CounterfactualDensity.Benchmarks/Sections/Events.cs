using System.Globalization;

namespace CounterfactualDensity.Benchmarks.Sections;

/// <summary>What a censored time costs beside an ordinary outcome, and beside riskRegression.</summary>
internal static class Events
{
    private const int Pairs = 3;

    // The peer's time and memory grow with the square of the rows.
    private const int PeerRows = 5000;

    public static void Run(Bench bench)
    {
        List<string[]> table =
        [
            ["Risk difference", "Truth", "Estimate", "95% interval", "Holds the truth"],
        ];
        BesideOrdinary(bench);
        table.Add(Ours(Work.MediumEvent, bench.PathOf("out")));
        table.Add(Ours(Work.MillionEvent, Time(Work.MillionEvent, 1_000_000)));
        table.Add(Ours(Work.SmallEvent, Time(Work.SmallEvent, PeerRows)));
        table.Add(Peer(bench));
        bench.Results.Tables["events"] = [.. table];

        string Time(string work, int rows) =>
            bench.TimeRun(work, CensoredCohort.Study(bench, rows, CensoredCohort.Event));
    }

    // The machine's speed drifts, so the two take turns and the median ratio is kept.
    private static void BesideOrdinary(Bench bench)
    {
        var pairs = Enumerable
            .Range(0, bench.Smoke ? 1 : Pairs)
            .Select(_ => (Ordinary: Time(CensoredCohort.Ordinary), Event: Time(CensoredCohort.Event)))
            .ToArray();
        var ratios = pairs.Select(pair => pair.Event.Seconds / pair.Ordinary.Seconds);
        bench.Record(Work.MediumOrdinary, Array.ConvertAll(pairs, pair => pair.Ordinary));
        bench.Record(Work.MediumEvent, Array.ConvertAll(pairs, pair => pair.Event));
        bench.Results.Values[Work.EventCost] = Math.Round(ratios.Order().ElementAt(pairs.Length / 2), 3);

        Timing Time(string outcome) =>
            bench.Measure(
                bench.Tool,
                "run",
                CensoredCohort.Study(bench, 100_000, outcome),
                "--out",
                bench.EmptyFolder("out")
            );
    }

    private static string[] Ours(string work, string output)
    {
        const string Estimand = "event_probability_difference";
        var estimate = Studies.Estimates(output, Estimand)[(Estimand, "1", "5")];
        return Line(work, estimate.Value, estimate.Lower, estimate.Upper);
    }

    private static string[] Peer(Bench bench)
    {
        var output = "";
        string[] arguments = [Peers.Script("risk_regression.R"), CensoredCohort.Data(bench, PeerRows)];
        bench.Record(Work.RiskRegression, () => bench.Measure("Rscript", arguments, out output));
        var numbers = Array.ConvertAll(output.Split(' '), number => double.Parse(number, CultureInfo.InvariantCulture));
        return Line(Work.RiskRegression, numbers[0], numbers[1], numbers[2]);
    }

    private static string[] Line(string work, double value, double lower, double upper)
    {
        var truth = CensoredCohort.RiskDifference;
        var holds = lower <= truth && truth <= upper;
        return
        [
            work,
            $"{truth:0.0000}",
            $"{value:0.0000}",
            $"{lower:0.0000} to {upper:0.0000}",
            holds ? "yes" : "**no**",
        ];
    }
}
