using System.CommandLine;
using CounterfactualDensity.Cli.Cluster;
using CounterfactualDensity.Cli.Compare;
using CounterfactualDensity.Cli.Terminal;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Client;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Pipeline.StudyFiles;

namespace CounterfactualDensity.Cli.Schedules;

internal static class ScheduleCommand
{
    private const int RecentRuns = 20;

    public static Command Create() =>
        new("schedule", "Rerun a study on a cluster whenever it is due, and see what changed.")
        {
            Add(),
            List(),
            Show(),
            History(),
            Change("run", "Start a run now, even if the schedule is paused.", ScheduleText.Started),
            Change("pause", "Start no runs until the schedule is resumed.", ScheduleText.NextRun),
            Change("resume", "Continue from the next due time. Those that passed get no run.", ScheduleText.NextRun),
            Change("accept", "End a caution about the data: take the latest run's as right.", _ =>
                "Later runs are compared with the data of the latest run that has results."
            ),
            Remove(),
        };

    private static Command Add()
    {
        var study = new Argument<string>("study")
        {
            Description =
                "A study file with a name and a schedule, whose data is at one of the coordinator's data locations.",
        };
        var replace = new Option<bool>("--replace")
        {
            Description = "Take the place of the schedule with this name, and continue its history.",
        };
        return Calling(
            new Command("add", "Add a schedule and print its name.") { study, replace },
            async (client, parsed, cancellation) =>
            {
                var added = await client.AddScheduleAsync(
                    StudyFile.Load(parsed.GetRequiredValue(study)),
                    parsed.GetValue(replace),
                    cancellation
                );
                Console.Out.Write(TextTable.OneLine(added.Name) + "\n");
                Console.Error.Write(
                    TextTable.Lines(
                        $"{ScheduleText.NextRun(added)} It reads {added.Data}.",
                        added.Warning is null ? null : $"Warning: {added.Warning}"
                    )
                );
            }
        );
    }

    private static Command List() =>
        Calling(new Command("list", "Show the schedules."), async (client, _, cancellation) =>
            Console.Out.Write(ScheduleText.List(await client.SchedulesAsync(cancellation)))
        );

    private static Command History()
    {
        var name = Name();
        var team = Team();
        var limit = new Option<int>("--limit")
        {
            Description = "How many runs to show.",
            DefaultValueFactory = _ => RecentRuns,
            HelpName = "N",
        };
        return Calling(
            new Command("history", "Show a schedule's runs, and what the latest changed.") { name, team, limit },
            async (client, parsed, cancellation) =>
            {
                if (parsed.GetValue(limit) is < 1 or > 1000)
                    throw new InputException("--limit must be from 1 to 1000.");
                var history = await client.HistoryAsync(
                    parsed.GetRequiredValue(name),
                    parsed.GetValue(limit),
                    cancellation,
                    parsed.GetValue(team)
                );
                Console.Out.Write(ScheduleText.History(history));
                PrintLatestComparison(history);
            }
        );
    }

    private static Command Show()
    {
        var name = Name();
        var team = Team();
        return Calling(
            new Command("show", "Show one schedule, and what its latest run changed.") { name, team },
            async (client, parsed, cancellation) =>
            {
                var schedule = await client.ScheduleAsync(
                    parsed.GetRequiredValue(name),
                    cancellation,
                    parsed.GetValue(team)
                );
                Console.Out.Write(ScheduleText.Of(schedule));
                if (schedule.Problem is null)
                    PrintLatestComparison(
                        await client.HistoryAsync(schedule.Name, RecentRuns, cancellation, schedule.Team)
                    );
            }
        );
    }

    private static Command Change(string verb, string description, Func<ScheduleView, string> outcome)
    {
        var name = Name();
        var team = Team();
        return Calling(new Command(verb, description) { name, team }, async (client, parsed, cancellation) =>
        {
            var changed = await client.ChangeScheduleAsync(
                parsed.GetRequiredValue(name),
                verb,
                cancellation,
                parsed.GetValue(team)
            );
            Console.Error.Write(TextTable.Lines(outcome(changed)));
        });
    }

    private static void PrintLatestComparison(HistoryEntry[] history)
    {
        if (Array.Find(history, entry => entry.Comparison is not null) is not { } latest)
            return;
        var data = latest.DataComparedWith is { } sound ? $", and its data against run {sound}" : "";
        Console.Out.Write($"\nRun {latest.Number} against run {latest.ComparedWith}{data}: ");
        CompareCommand.Print(latest.Comparison!);
    }

    private static Command Remove()
    {
        var name = Name();
        var team = Team();
        return Calling(
            new Command("remove", "Remove a schedule and its history. Runs that have ended stay.") { name, team },
            async (client, parsed, cancellation) =>
            {
                await client.RemoveScheduleAsync(parsed.GetRequiredValue(name), cancellation, parsed.GetValue(team));
                Console.Error.Write($"Removed {parsed.GetRequiredValue(name)}.\n");
            }
        );
    }

    private static Argument<string> Name() => new("name") { Description = "The schedule's name." };

    private static Option<string> Team() =>
        new("--team") { Description = "For an admin: the team whose schedule it is.", HelpName = "TEAM" };

    private static Command Calling(
        Command command,
        Func<CoordinatorClient, ParseResult, CancellationToken, Task> action
    )
    {
        var server = new ServerOption(command);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                using var client = server.Connect(parsed);
                await action(client, parsed, cancellation);
            }
        );
        return command;
    }
}
