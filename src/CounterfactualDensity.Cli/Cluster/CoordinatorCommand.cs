using System.CommandLine;
using CounterfactualDensity.Cli.Options;
using CounterfactualDensity.Distributed.Access;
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
        var keyFile = new Setting("--key-file", "FILE", "Named keys and teams. It is read again when it changes.");
        var floor = new Setting("--minimum-cell-floor", "N", "A study with a lower minimum_cell runs with this one.");
        var retention = new Setting(
            "--retention",
            "AGE",
            "Delete each run this long after its end, like 90d, and each upload of that age that has no run left."
        );
        foreach (var option in new[] { urls, locations, upload, inFlight, keyFile, floor, retention })
            command.Add(option);
        command.SetAction(
            (parsed, cancellation) =>
            {
                DataLocation[] places = [.. (locations.List(parsed) ?? []).Select(DataLocation.Parse)];
                var keys = KeysOf(keyFile.Text(parsed), places);
                var uploadMegabytes = upload.Number(parsed, CoordinatorSettings.DefaultUploadMegabytes, most: 1 << 19);
                // To many, 0 means for ever. Here it would delete everything at once.
                if (retention.Age(parsed) == TimeSpan.Zero)
                    throw retention.Invalid("longer than 0. Leave it out to keep everything");
                var settings = new CoordinatorSettings(node.Read(parsed, planner ?? Planner.OfStudies()), keys)
                {
                    Urls = urls.List(parsed) ?? [CoordinatorSettings.DefaultUrl],
                    DataLocations = places,
                    MostUploadBytes = (long)uploadMegabytes << 20,
                    MostInFlight = inFlight.Number(parsed, CoordinatorSettings.DefaultMostInFlight, most: 1 << 20),
                    MinimumCellFloor = floor.Number(parsed, fallback: 0, most: 1_000_000),
                    Retention = retention.Age(parsed),
                    Webhook = Webhook.From(
                        Environment.GetEnvironmentVariable(Webhook.UrlVariable),
                        Environment.GetEnvironmentVariable(Webhook.SecretVariable)
                    ),
                };
                return CoordinatorHost.Build(settings).RunAsync(cancellation);
            }
        );
        return command;
    }

    private static ApiKeys KeysOf(string? file, DataLocation[] locations) =>
        new(
            Environment.GetEnvironmentVariable(ApiKeys.Variable),
            Environment.GetEnvironmentVariable(ApiKeys.ReadOnlyVariable),
            file is null ? null : new KeyFile(file, place => locations.Any(location => location.Covers(place)))
        );
}
