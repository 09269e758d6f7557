using System.CommandLine;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Distributed.Api;

namespace CounterfactualDensity.Cli.Cluster;

/// <summary>Standard output gets the key and then its entry, a line each, for scripts.</summary>
internal static class KeyCommand
{
    public static Command Create() => new("key", "Make named keys for a cluster.") { New() };

    private static Command New()
    {
        var name = new Argument<string>("name")
        {
            Description = "Who or what will use it. Runs and audit lines show it.",
        };
        var role = new Option<string>("--role")
        {
            Description = "read views and downloads; write also submits and deletes; admin does so in every team.",
            Required = true,
        }.AcceptOnlyFromAmong([.. KeyList.Roles]);
        var team = new Option<string>("--team")
        {
            Description = "The team whose work it sees.",
            HelpName = "TEAM",
            DefaultValueFactory = _ => Caller.DefaultTeam,
        };
        var command = new Command("new", "Print a new key, and its entry for the coordinator's key file.")
        {
            name,
            role,
            team,
        };
        command.SetAction(parsed =>
            Print(
                new Caller(
                    parsed.GetRequiredValue(name),
                    Enum.Parse<Role>(parsed.GetRequiredValue(role), ignoreCase: true),
                    parsed.GetRequiredValue(team)
                )
            )
        );
        return command;
    }

    private static void Print(Caller caller)
    {
        if (!Caller.IsName(caller.Name))
            throw new InputException(Caller.NameRule);
        if (!Caller.IsTeam(caller.Team))
            throw new InputException(Caller.TeamRule);
        var key = KeyList.NewKey();
        Console.Out.Write($"{key}\n{KeyList.EntryOf(caller, key)}\n");
        Console.Error.Write(
            $"The first line is the key, for {ApiKeys.Variable} where {caller.Name} works. It is stored nowhere.\n"
                + "Add the second line to the end of the coordinator's --key-file.\n"
        );
        if (caller.Role == Role.Admin)
            Console.Error.Write(
                $"It can see and delete every team's work. What it submits belongs to {caller.Team}.\n"
            );
    }
}
