using System.CommandLine;
using System.Text.Json;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Client;
using CounterfactualDensity.Distributed.Runs;

namespace CounterfactualDensity.Cli.Cluster;

internal sealed class StatusCommand
{
    private readonly Argument<string> _run = new("run")
    {
        Description = "The id that submit printed. Without it, the latest runs are listed.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<bool> _json = new("--json") { Description = "Print what the API gives." };
    private readonly Option<bool> _study = new("--study") { Description = "Print the run's study, as a study file." };
    private readonly Option<string> _state = Filter(
        "--state",
        "STATE",
        $"that are {string.Join(", ", RunFilter.States)}"
    );
    private readonly Option<string> _name = Filter("--name", "NAME", "of the study with this name");
    private readonly Option<string> _schedule = Filter("--schedule", "NAME", "that this schedule started");
    private readonly Option<string> _owner = Filter("--owner", "NAME", "made with the key of this name");
    private readonly Option<string> _team = Filter("--team", "TEAM", "of this team");
    private readonly Option<string> _before = Filter("--before", "RUN", "older than this one");
    private readonly Option<int> _limit = new("--limit")
    {
        Description = "How many runs to list.",
        HelpName = "N",
        DefaultValueFactory = _ => 50,
    };

    public static Command Create()
    {
        var status = new StatusCommand();
        var command = new Command("status", "Show the progress of runs on a cluster.") { status._run };
        foreach (var option in status.Options())
            command.Add(option);
        var server = new ServerOption(command);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                using var client = server.Connect(parsed);
                await (
                    parsed.GetValue(status._run) is { } id
                        ? status.ShowAsync(client, id, parsed, cancellation)
                        : status.ListAsync(client, parsed, cancellation)
                );
            }
        );
        return command;
    }

    private static Option<string> Filter(string flag, string value, string which) =>
        new(flag) { Description = $"List only runs {which}.", HelpName = value };

    private Option[] Options() => [_json, _study, _state, _name, _schedule, _owner, _team, _before, _limit];

    private RunFilter FilterOf(ParseResult parsed) =>
        new(
            parsed.GetValue(_state),
            parsed.GetValue(_name),
            parsed.GetValue(_schedule),
            parsed.GetValue(_owner),
            parsed.GetValue(_team),
            parsed.GetValue(_before)
        );

    private async Task ShowAsync(
        CoordinatorClient client,
        string id,
        ParseResult parsed,
        CancellationToken cancellation
    )
    {
        if (FilterOf(parsed) != new RunFilter())
            throw new InputException("Give a run's id or filters for the list, not both.");
        if (parsed.GetValue(_study))
            Console.Out.Write(StoredRequest.Indented(await client.StudyAsync(id, cancellation)) + "\n");
        else
            Print(parsed, await client.StatusAsync(id, cancellation), StatusText.Of);
    }

    private async Task ListAsync(CoordinatorClient client, ParseResult parsed, CancellationToken cancellation)
    {
        var limit = parsed.GetValue(_limit);
        if (limit is < 1 or > RunCatalog.LargestPage)
            throw new InputException($"--limit must be from 1 to {RunCatalog.LargestPage}.");
        if (parsed.GetValue(_study))
            throw new InputException("--study needs a run's id.");
        var runs = await client.ListAsync(limit, cancellation, FilterOf(parsed));
        Print(parsed, runs, StatusText.List);
        if (runs.Length == limit)
            Console.Error.Write($"For older runs, add: --before {runs[^1].Id}\n");
    }

    private void Print<T>(ParseResult parsed, T value, Func<T, string> text) =>
        Console.Out.Write(
            parsed.GetValue(_json) ? JsonSerializer.Serialize(value, ClusterJson.Options) + "\n" : text(value)
        );
}
