using System.CommandLine;
using CounterfactualDensity.Cli.Options;
using CounterfactualDensity.Distributed.Api;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Distributed.Server;
using Microsoft.Extensions.Hosting;

namespace CounterfactualDensity.Cli.Cluster;

internal static class CoordinatorCommand
{
    /// <param name="planner">Stands in for the planner of studies.</param>
    public static Command Create(Planner? planner = null)
    {
        var command = new Command(
            "coordinator",
            $"Serve the API and drive runs. {ApiKeys.Variable} is the key, "
                + $"and {ApiKeys.ReadOnlyVariable} one that can only read."
        );
        var node = new NodeOptions(command);
        var urls = new Setting(
            "--urls",
            "URL",
            $"Where to listen, separated by ';'; {CoordinatorSettings.DefaultUrl} unless given. "
                + "Beyond loopback it needs the key."
        );
        var locations = new Setting(
            "--data-locations",
            "PLACES",
            "Folders and blob URLs, separated by ';', that studies may read from. Without any, only uploads."
        );
        var upload = new Setting("--max-upload-mb", "N", "The largest data set; 4096 unless given.");
        var inFlight = new Setting("--max-in-flight", "N", "The most messages queued or running; 4096 unless given.");
        foreach (var option in new[] { urls, locations, upload, inFlight })
            command.Add(option);
        command.SetAction(
            (parsed, cancellation) =>
            {
                var keys = new ApiKeys(
                    Environment.GetEnvironmentVariable(ApiKeys.Variable),
                    Environment.GetEnvironmentVariable(ApiKeys.ReadOnlyVariable)
                );
                return CoordinatorHost
                    .Build(
                        new CoordinatorSettings(node.Read(parsed, planner ?? Planner.OfStudies()), keys)
                        {
                            Urls = urls.List(parsed) ?? [CoordinatorSettings.DefaultUrl],
                            DataLocations = [.. (locations.List(parsed) ?? []).Select(DataLocation.Parse)],
                            MostUploadBytes =
                                (long)upload.Number(parsed, CoordinatorSettings.DefaultUploadMegabytes, most: 1 << 19)
                                << 20,
                            MostInFlight = inFlight.Number(
                                parsed,
                                CoordinatorSettings.DefaultMostInFlight,
                                most: 1 << 20
                            ),
                            Webhook = Webhook.From(
                                Environment.GetEnvironmentVariable(Webhook.UrlVariable),
                                Environment.GetEnvironmentVariable(Webhook.SecretVariable)
                            ),
                        }
                    )
                    .RunAsync(cancellation);
            }
        );
        return command;
    }
}
