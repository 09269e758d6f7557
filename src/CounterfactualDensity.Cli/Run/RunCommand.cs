using System.CommandLine;
using CounterfactualDensity.Cli.Options;
using CounterfactualDensity.Cli.Terminal;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Locations;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Tasks;
using CounterfactualDensity.Reporting.Output;

namespace CounterfactualDensity.Cli.Run;

internal static class RunCommand
{
    public static Command Create()
    {
        var study = new StudyFlags();
        var output = new Option<string>("--out")
        {
            Description = "The folder for the results.",
            HelpName = "DIR",
            DefaultValueFactory = _ => "results",
        };
        var store = new Setting(
            "--store",
            "STORE",
            "Where prepared rows and fitted models are kept for the next run: a folder, "
                + "an Azure Storage connection string, or a container URL; .cfdensity in the results unless given."
        );
        var threads = new Option<int?>("--threads")
        {
            Description = "How many tasks to compute at once. [default: the cores]",
            HelpName = "N",
        };
        var command = new Command("run", "Analyse a study on this machine.");
        study.AddTo(command);
        foreach (var option in new Option[] { output, store, threads })
            command.Add(option);
        command.SetAction(parsed =>
        {
            var folder = parsed.GetRequiredValue(output);
            return Run(
                study.Read(parsed),
                folder,
                store.Text(parsed) ?? Path.Combine(folder, ".cfdensity"),
                parsed.GetValue(threads) ?? Environment.ProcessorCount
            );
        });
        return command;
    }

    private static int Run(Study study, string folder, string store, int threads)
    {
        if (threads < 1)
            throw new InputException("--threads must be at least 1.");
        if (folder.Length == 0 || File.Exists(folder))
            throw new InputException($"--out must name a folder, and '{folder}' is not one.");
        if (File.Exists(store))
            throw new InputException($"--store must name a folder, and '{store}' is a file.");
        RunOutcome outcome;
        using (var copy = new LocalCopy(study.Data.Location))
        using (var progress = new ProgressDisplay())
        {
            var data = new HashedData(copy.Path, copy.IsPrivate);
            var request = new RunRequest(study, data.Hash, study.Boosting ?? Boosting.Available());
            outcome = LocalRunner.Run(
                new StudyPlan(request),
                request,
                data,
                Stores.Open(store, outlastsOutages: true),
                threads,
                progress,
                CancellationToken.None,
                log: trace => Array.ForEach(trace.Split('\n'), progress.Note)
            );
        }

        OutputFolder.Write(
            folder,
            OutputFiles.Render(outcome.Results, outcome.Record, Math.Min(threads, Environment.ProcessorCount))
        );
        ResultsTable.Print(outcome.Results);
        Console.Error.WriteLine($"Report: {TextTable.OneLine(Path.Combine(folder, OutputFiles.Report))}");
        return outcome.Results.HasFailures() ? ExitCode.SomeAnalysesFailed : ExitCode.Finished;
    }
}
