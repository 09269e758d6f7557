using System.CommandLine;
using CounterfactualDensity.TestSupport;

namespace CounterfactualDensity.Validation.Lalonde;

/// <summary>Sets the treated's estimated earnings without training beside the experimental controls' own.</summary>
internal static class LalondeCommand
{
    private static readonly double[] Probabilities = [0.5, 0.75, 0.9];

    public static Command Create()
    {
        var data = new Argument<DirectoryInfo>("data")
        {
            Description = "The folder with ldw_experimental.csv, ldw_cps.csv and ldw_psid.csv.",
        }.AcceptExistingOnly();
        var page = new Option<string?>("--write") { Description = "The docs page whose table and figure to rewrite." };
        var command = new Command("lalonde", "Compares survey controls with LaLonde's experiment.") { data, page };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(data).FullName, parsed.GetValue(page)));
        return command;
    }

    private static void Run(string data, string? page)
    {
        Earnings[] sources =
        [
            Earnings.FromExperiment("Experimental controls", Path.Combine(data, "ldw_experimental.csv")),
            Earnings.FromSurvey("From CPS", Path.Combine(data, "ldw_cps.csv")),
            Earnings.FromSurvey("From PSID", Path.Combine(data, "ldw_psid.csv")),
        ];
        var table = GeneratedTables.Markdown([
            Row("", source => source.Name),
            Row("Effect of training", source => Interval(source.Effect, "N0")),
            Row("Its status", source => source.Effect.Caution is null ? "`ok`" : "`caution`"),
            Row("Share of zeros without training", source => Interval(source.Zeros, "0.00")),
            .. Probabilities.Select(probability =>
                Row($"Quantile {probability} without training", source => Interval(source.Quantile(probability), "N0"))
            ),
        ]);
        Console.WriteLine(table);
        if (page is null)
            return;
        GeneratedTables.Replace(page, "lalonde", table);
        File.WriteAllText(Path.Combine(Path.GetDirectoryName(page)!, "lalonde.svg"), EarningsFigure.Draw(sources));

        string[] Row(string name, Func<Earnings, string> cell) => [name, .. sources.Select(cell)];
    }

    private static string Interval(Estimate estimate, string format) =>
        $"{estimate.Value.ToString(format, null)} "
        + $"({estimate.Lower.ToString(format, null)} to {estimate.Upper.ToString(format, null)})";
}
