using System.CommandLine;
using System.Text;
using CounterfactualDensity.Cli.Terminal;
using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Drafting;

namespace CounterfactualDensity.Cli.Init;

internal static class InitCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE")
        {
            Description =
                "The data: a text table, a workbook, a Parquet, Stata, SPSS or SAS file, or a folder of parts.",
        };
        var treatment = new Option<string>("--treatment")
        {
            Description = "The treatment's column. Guessed if left out.",
            HelpName = "COL",
        };
        var outcome = new Option<string>("--outcome")
        {
            Description = "The outcome's column. Guessed if left out.",
            HelpName = "COL",
        };
        var settings = new Option<string[]>("--set")
        {
            Description = "A setting under data, such as sheet=2024 or decimal=comma. May be repeated.",
            HelpName = "KEY=VALUE",
        };
        var command = new Command("init", "Print a commented study file drafted from a data file's columns.")
        {
            file,
            treatment,
            outcome,
            settings,
        };
        command.SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(file);
            if (path.Length == 0)
                throw new InputException("FILE is empty. Name the data file.");
            var draft = StudyDraft.Of(
                path,
                [.. (parsed.GetValue(settings) ?? []).Select(Setting)],
                parsed.GetValue(treatment),
                parsed.GetValue(outcome),
                CancellationToken.None
            );

            // The draft is a file's content, so it is UTF-8 whatever the terminal's encoding.
            using var output = Console.OpenStandardOutput();
            output.Write(Encoding.UTF8.GetBytes(draft));
            return ExitCode.Finished;
        });
        return command;
    }

    private static (string Key, string Value) Setting(string text) =>
        text.Split('=', 2) is [var key, var value]
            ? (key.Trim(), value)
            : throw new InputException($"--set needs KEY=VALUE, such as decimal=comma, not {Names.Quote(text)}.");
}
