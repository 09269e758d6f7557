using System.CommandLine;
using CounterfactualDensity.Cli.Terminal;
using CounterfactualDensity.Distributed.Runs;

namespace CounterfactualDensity.Cli.Cluster;

internal static class CancelCommand
{
    public static Command Create()
    {
        var run = new Argument<string>("run") { Description = "The id that submit printed." };
        var command = new Command("cancel", "Stop a run on a cluster. What it has computed stays for reuse.") { run };
        var server = new ServerOption(command);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                using var client = server.Connect(parsed);
                var status = await client.CancelAsync(parsed.GetRequiredValue(run), cancellation);
                var what =
                    status.State == RunState.Cancelled
                        ? "is cancelled"
                        : $"had already ended: {StatusText.State(status)}";
                Console.Out.Write(TextTable.OneLine($"Run {status.Id} {what}.") + "\n");
            }
        );
        return command;
    }
}
