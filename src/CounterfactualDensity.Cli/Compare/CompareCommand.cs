using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using CounterfactualDensity.Cli.Terminal;
using CounterfactualDensity.Data;
using CounterfactualDensity.Reporting.Comparison;
using CounterfactualDensity.Reporting.Json;
using CounterfactualDensity.Reporting.Output;

namespace CounterfactualDensity.Cli.Compare;

internal static class CompareCommand
{
    public static Command Create()
    {
        var before = new Argument<string>("BEFORE") { Description = "The earlier output folder, or its results.json." };
        var after = new Argument<string>("AFTER") { Description = "The later one." };
        var threshold = new Option<string>("--threshold")
        {
            Description = "List estimates that moved by at least this many standard errors; 0 lists every change.",
            DefaultValueFactory = _ => ResultsComparer.DefaultThreshold.ToString(CultureInfo.InvariantCulture),
        };
        var json = new Option<bool>("--json") { Description = "Print the comparison as JSON." };
        var command = new Command("compare", "Show what changed between the results of two runs.")
        {
            before,
            after,
            threshold,
            json,
        };
        command.SetAction(parsed =>
        {
            var least = Threshold(parsed.GetRequiredValue(threshold));
            var comparison = ResultsComparer.Compare(
                Read(parsed.GetRequiredValue(before)),
                Read(parsed.GetRequiredValue(after)),
                least
            );
            if (parsed.GetValue(json))
                Console.WriteLine(JsonSerializer.Serialize(comparison, ResultsJson.Serialiser.Options));
            else
                Print(comparison);
            return ExitCode.Finished;
        });
        return command;
    }

    public static void Print(StudyComparison comparison)
    {
        Console.WriteLine(comparison.Summary);
        foreach (var (heading, lines) in ComparisonText.Sections(comparison))
        {
            Console.WriteLine($"\n{heading}");
            foreach (var line in lines)
                Console.WriteLine("  " + TextTable.OneLine(line));
        }

        if (!comparison.NothingChanged)
            Console.WriteLine("\n" + ComparisonText.Remainder(comparison));
    }

    private static double Threshold(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && double.IsFinite(value)
        && value >= 0
            ? value
            : throw new InputException("--threshold is a number of standard errors, zero or more, such as 0.5.");

    private static ComparedRun Read(string path)
    {
        var file = Directory.Exists(path) ? Path.Combine(path, "results.json") : path;
        if (!File.Exists(file))
            throw new InputException(
                $"There is no {file}. Name the output folder of `cfdensity run` or `cfdensity results`."
            );
        using var stream = File.OpenRead(file);
        try
        {
            return new ComparedRun(ResultsJson.Read(stream), ProvenanceBeside(file));
        }
        catch (InputException error)
        {
            throw new InputException($"{path}: {error.Message}", error);
        }
    }

    /// <summary>Beside a results file that has been renamed, a run.json may be another run's.</summary>
    private static Provenance? ProvenanceBeside(string results)
    {
        var file = Path.Combine(Path.GetDirectoryName(results) ?? "", OutputFiles.Run);
        if (Path.GetFileName(results) != OutputFiles.Results || !File.Exists(file))
            return null;
        using var stream = File.OpenRead(file);
        return Provenance.Read(stream);
    }
}
