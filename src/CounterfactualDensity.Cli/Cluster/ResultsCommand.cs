using System.CommandLine;
using CounterfactualDensity.Cli.Terminal;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Client;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Reporting.Json;
using CounterfactualDensity.Reporting.Output;

namespace CounterfactualDensity.Cli.Cluster;

internal static class ResultsCommand
{
    public static Command Create()
    {
        var run = new Argument<string>("run") { Description = "The id that submit printed." };
        var output = new Option<string>("--out")
        {
            Description = "The folder to write the results to. Without it, only the table is printed.",
            HelpName = "DIR",
        };
        var command = new Command("results", "Fetch the results of a run on a cluster.") { run, output };
        var server = new ServerOption(command);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var folder = CheckedFolder(parsed.GetValue(output));
                using var client = server.Connect(parsed);
                return await DeliverAsync(
                    client,
                    await client.StatusAsync(parsed.GetRequiredValue(run), cancellation),
                    folder,
                    Console.Out,
                    cancellation
                );
            }
        );
        return command;
    }

    public static string? CheckedFolder(string? folder) =>
        folder is not null && (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
            ? throw new InputException("--out must name a folder.")
            : folder;

    /// <summary>Writes the files and the table, and gives the exit code that cfdensity run would.</summary>
    public static async Task<int> DeliverAsync(
        CoordinatorClient client,
        RunStatus run,
        string? folder,
        TextWriter table,
        CancellationToken cancellation
    )
    {
        if (!run.HasEnded)
            throw new RunFailedException($"Run {run.Id} has not finished. Follow it with: cfdensity status {run.Id}");
        if (run.State == RunState.Cancelled)
            throw new RunFailedException(
                $"Run {run.Id} was cancelled. Submitting the study again reuses what it had computed."
            );
        if (run.State == RunState.Failed)
            throw run.BadInput
                ? new InputException(run.Reason ?? "")
                : new RunFailedException($"Run {run.Id} failed. {run.Reason}");

        var files = await client.FilesAsync(
            folder is null ? run with { Files = [OutputFiles.Results] } : run,
            cancellation
        );
        var results = ResultsJson.Read(new MemoryStream(files.First(file => file.Name == OutputFiles.Results).Content));
        if (folder is not null)
            OutputFolder.Write(folder, files);
        table.Write(ResultsTable.Text(results));
        Console.Error.Write(run.Failures.Count > 0 ? StatusText.Failures(run) : TextTable.Lines(run.Reason));
        if (folder is not null)
            Console.Error.Write(
                $"Wrote {TextTable.OneLine(Path.Combine(folder, OutputFiles.Report))} and its tables.\n"
            );
        return run.State == RunState.Partial ? ExitCode.SomeAnalysesFailed : ExitCode.Finished;
    }
}
