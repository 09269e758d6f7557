using System.CommandLine;
using System.Diagnostics;
using System.Net;
using CounterfactualDensity.Cli.Terminal;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Client;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.StudyFiles;

namespace CounterfactualDensity.Cli.Cluster;

/// <summary>Standard output gets the run's id and nothing else, for scripts.</summary>
internal static class SubmitCommand
{
    private const int PatienceMinutes = 15;

    public static Command Create()
    {
        var study = new Argument<string>("study") { Description = "The study file." };
        return Starting(
            new Command("submit", "Upload a study's data, start it on a cluster and print the run's id.") { study },
            (client, parsed, cancellation) =>
                SubmitAsync(client, StudyFile.Load(parsed.GetRequiredValue(study)), cancellation)
        );
    }

    public static Command CreateRerun()
    {
        var run = new Argument<string>("run") { Description = "The id of an earlier run." };
        return Starting(
            new Command("rerun", "Run an earlier run's study again on the same data, and print the new run's id.")
            {
                run,
            },
            (client, parsed, cancellation) => client.RerunAsync(parsed.GetRequiredValue(run), cancellation)
        );
    }

    private static Command Starting(
        Command command,
        Func<CoordinatorClient, ParseResult, CancellationToken, Task<RunStatus>> start
    )
    {
        var wait = new Option<bool>("--wait")
        {
            Description = "Show progress until the run ends, and exit as cfdensity run would.",
        };
        var output = new Option<string>("--out")
        {
            Description = "Wait, and write the results to this folder.",
            HelpName = "DIR",
        };
        command.Add(wait);
        command.Add(output);
        var server = new ServerOption(command);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var folder = ResultsCommand.CheckedFolder(parsed.GetValue(output));
                using var client = server.Connect(parsed);
                var run = await start(client, parsed, cancellation);
                Console.Out.Write(TextTable.OneLine(run.Id) + "\n");
                Console.Error.Write(TextTable.Lines(run.Warning));
                if (!parsed.GetValue(wait) && folder is null)
                    return ExitCode.Finished;
                run = await WaitAsync(client, run, cancellation);
                return await PatientlyAsync(
                    () => ResultsCommand.DeliverAsync(client, run, folder, Console.Error, cancellation),
                    Console.Error.WriteLine,
                    cancellation
                );
            }
        );
        return command;
    }

    private static async Task<RunStatus> SubmitAsync(
        CoordinatorClient client,
        Study study,
        CancellationToken cancellation
    )
    {
        // With an id of our own, asking twice starts one run.
        var id = RunBook.NewId();
        var submission = await WithBackOffAsync(() => client.SubmissionAsync(study, cancellation), cancellation);
        try
        {
            return await WithBackOffAsync(
                () => client.SubmitAsync(submission with { Id = id }, cancellation),
                cancellation
            );
        }
        catch (InputException refusal) when (submission.Data is null && Path.IsPathRooted(study.Data.Location))
        {
            throw new InputException(
                $"There is no file {study.Data.Location} on this machine to upload, "
                    + $"so the coordinator was asked to find it. {refusal.Message}"
            );
        }
    }

    /// <summary>
    /// A coordinator that says it is unavailable gets a minute. Silence may be a wrong address, and gets less.
    /// </summary>
    private static async Task<T> WithBackOffAsync<T>(Func<Task<T>> call, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return await call();
            }
            catch (HttpRequestException error) when (attempt < 3 || IsWorthAMinute(error))
            {
                if (attempt == 1)
                    Console.Error.Write(TextTable.Lines($"{error.Message} Trying again."));
                await Task.Delay(TimeSpan.FromSeconds(Math.Min(1 << (attempt - 1), 16)), cancellation);
            }
        }

        bool IsWorthAMinute(HttpRequestException error) =>
            error.StatusCode == HttpStatusCode.ServiceUnavailable && Stopwatch.GetElapsedTime(started).TotalMinutes < 1;
    }

    private static async Task<RunStatus> WaitAsync(
        CoordinatorClient client,
        RunStatus run,
        CancellationToken cancellation
    )
    {
        using var display = new ProgressDisplay();
        var started = Stopwatch.GetTimestamp();
        string? notice = null;
        while (!run.HasEnded)
        {
            // Waiting adds about a fiftieth to the run's time, and asks the coordinator ever more seldom.
            await Task.Delay(
                TimeSpan.FromSeconds(Math.Clamp(Stopwatch.GetElapsedTime(started).TotalSeconds / 25, 0.2, 2)),
                cancellation
            );
            run = await PatientlyAsync(() => client.StatusAsync(run.Id, cancellation), display.Note, cancellation);
            if (run.Notice is not null && run.Notice != notice)
                display.Note(run.Notice);
            notice = run.Notice;
            display.Report(new RunProgress(run.Progress));
        }

        return run;
    }

    /// <summary>Outlasts a restart of the coordinator, or an outage of its store.</summary>
    private static async Task<T> PatientlyAsync<T>(
        Func<Task<T>> call,
        Action<string> note,
        CancellationToken cancellation
    )
    {
        var started = Stopwatch.GetTimestamp();
        for (var isFirst = true; ; isFirst = false)
        {
            try
            {
                return await call();
            }
            catch (HttpRequestException error) when (Stopwatch.GetElapsedTime(started).TotalMinutes < PatienceMinutes)
            {
                if (isFirst)
                    note(
                        $"{TextTable.OneLine(error.Message)} The run is kept; "
                            + $"trying again for {PatienceMinutes} minutes."
                    );
                await Task.Delay(TimeSpan.FromSeconds(1), cancellation);
            }
        }
    }
}
