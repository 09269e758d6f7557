using System.CommandLine;
using System.Text.Json;
using CounterfactualDensity.Cli.Terminal;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;

namespace CounterfactualDensity.Cli.Cluster;

internal static class UploadsCommand
{
    private const int MostRunsNamed = 5;

    public static Command Create()
    {
        var json = new Option<bool>("--json") { Description = "Print what the API gives." };
        var command = new Command(
            "uploads",
            "List the patient data in a cluster's store, whose it is and what uses it."
        )
        {
            json,
        };
        var server = new ServerOption(command);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                using var client = server.Connect(parsed);
                var uploads = await client.UploadsAsync(cancellation);
                Console.Out.Write(
                    parsed.GetValue(json) ? JsonSerializer.Serialize(uploads, ClusterJson.Options) + "\n"
                    : uploads.Length == 0 ? "There are no uploads.\n"
                    : string.Join('\n', uploads.Select(Text))
                );
            }
        );
        return command;
    }

    private static string Text(UploadView upload)
    {
        var more = upload.Runs.Count > MostRunsNamed ? $" and {upload.Runs.Count - MostRunsNamed} more" : "";
        var named = upload.Runs.Count > 0 ? $": {string.Join(", ", upload.Runs.Take(MostRunsNamed))}{more}" : "";
        return TextTable.Lines(
            upload.Hash,
            $"  data  {upload.Source ?? "unnamed"}, {upload.Size()}",
            $"  team  {upload.Team}",
            $"  sent  {TextTable.Time(upload.Received)} UTC{(upload.Owner is null ? "" : $" by {upload.Owner}")}",
            $"  used  by {upload.Use()}{named}",
            upload.IsBeingDeleted ? $"  {UploadView.UnfinishedDeletion}" : null
        );
    }
}
