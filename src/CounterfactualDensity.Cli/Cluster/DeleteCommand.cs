using System.CommandLine;
using CounterfactualDensity.Cli.Terminal;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Client;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Cli.Cluster;

internal static class DeleteCommand
{
    public static Command Create()
    {
        var run = new Argument<string?>("run")
        {
            Description = "The id of a run that has ended. Its data stays.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var upload = new Option<string>("--upload")
        {
            Description = "Delete this data, its runs and all that was computed from it.",
            HelpName = "HASH",
        };
        var team = new Option<string>("--team")
        {
            Description = "For an admin: delete the upload for this team alone.",
            HelpName = "TEAM",
        };
        var command = new Command("delete", "Delete a run's results, or an upload, from a cluster for good.")
        {
            run,
            upload,
            team,
        };
        var server = new ServerOption(command);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                using var client = server.Connect(parsed);
                var done = (parsed.GetValue(run), parsed.GetValue(upload), parsed.GetValue(team)) switch
                {
                    ({ } id, null, null) => await DeleteRunAsync(client, id, cancellation),
                    (null, { } hash, var holder) => await DeleteUploadAsync(client, hash, holder, cancellation),
                    _ => throw new InputException(
                        "Give a run's id alone, or --upload HASH. See: cfdensity delete --help"
                    ),
                };
                Console.Out.Write(TextTable.OneLine(done) + "\n");
            }
        );
        return command;
    }

    private static async Task<string> DeleteRunAsync(
        CoordinatorClient client,
        string id,
        CancellationToken cancellation
    )
    {
        await client.DeleteAsync(id, cancellation);
        return $"Deleted run {id}. Its data stays in the store; see: cfdensity uploads";
    }

    private static async Task<string> DeleteUploadAsync(
        CoordinatorClient client,
        string hash,
        string? team,
        CancellationToken cancellation
    )
    {
        var deleted = await client.DeleteUploadAsync(hash, team, cancellation);
        return $"Deleted upload {deleted.Hash}, with {Labels.Count(deleted.Runs.Count, "run", "runs")}.";
    }
}
