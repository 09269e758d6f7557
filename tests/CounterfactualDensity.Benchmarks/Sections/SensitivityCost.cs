namespace CounterfactualDensity.Benchmarks.Sections;

/// <summary>What three sensitivity odds add to the time of a default study.</summary>
internal static class SensitivityCost
{
    private const string Odds = "sensitivity: [1.2, 1.5, 2]";
    private const int Pairs = 5;

    public static void Run(Bench bench)
    {
        Compare(bench, Work.PaperWithOdds, Work.PaperOddsCost, more => PublicData.Actg(bench, more));
        Compare(bench, Work.MediumWithOdds, Work.MediumOddsCost, more => Studies.Shape(bench, 100_000, more));
    }

    // The machine's speed drifts by as much as the target allows, so the two take turns and the median ratio is kept.
    private static void Compare(Bench bench, string work, string cost, Func<string, string> study)
    {
        var pairs = Enumerable
            .Range(0, bench.Smoke ? 1 : Pairs)
            .Select(_ => (Without: Time(""), With: Time(Odds)))
            .ToArray();
        var ratios = pairs.Select(pair => pair.With.Seconds / pair.Without.Seconds);
        bench.Record(work, Array.ConvertAll(pairs, pair => pair.With));
        bench.Results.Values[cost] = Math.Round(ratios.Order().ElementAt(pairs.Length / 2), 3);

        Timing Time(string more) => bench.Measure(bench.Tool, "run", study(more), "--out", bench.EmptyFolder("out"));
    }
}
