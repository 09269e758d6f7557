using System.CommandLine;
using CounterfactualDensity.Cli.Cluster;
using CounterfactualDensity.Cli.Compare;
using CounterfactualDensity.Cli.Terminal;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Client;
using CounterfactualDensity.Pipeline.StudyFiles;

namespace CounterfactualDensity.Cli.Schedules;

internal static class ScheduleCommand
{
    public static Command Create() =>
        new("schedule", "Rerun a study on a cluster whenever it is due, and see what changed.")
        {
            Add(),
            List(),
            History(),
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
                    TextTable.OneLine($"It is next due at {TextTable.Time(added.Next)} UTC, and reads {added.Data}.")
                        + "\n"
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
            DefaultValueFactory = _ => 20,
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
                if (
                    history.FirstOrDefault(entry => entry.Comparison is not null)
                    is not { Comparison: { } comparison } latest
                )
                    return;
                Console.Out.Write($"\nRun {latest.Number} against run {latest.ComparedWith}: ");
                CompareCommand.Print(comparison);
            }
        );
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
