using System.CommandLine;
using System.Text.Json;
using CounterfactualDensity.Distributed.Runs;

namespace CounterfactualDensity.Cli.Cluster;

internal static class StatusCommand
{
    private const int Listed = 50;

    public static Command Create()
    {
        var run = new Argument<string>("run")
        {
            Description = "The id that submit printed. Without it, the latest runs are listed.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var json = new Option<bool>("--json") { Description = "Print what the API gives." };
        var command = new Command("status", "Show the progress of runs on a cluster.") { run, json };
        var server = new ServerOption(command);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                string Shown<T>(T value, Func<T, string> text) =>
                    parsed.GetValue(json) ? JsonSerializer.Serialize(value, ClusterJson.Options) + "\n" : text(value);

                using var client = server.Connect(parsed);
                Console.Out.Write(
                    parsed.GetValue(run) is { } id
                        ? Shown(await client.StatusAsync(id, cancellation), StatusText.Of)
                        : Shown(await client.ListAsync(Listed, cancellation), StatusText.List)
                );
            }
        );
        return command;
    }
}
