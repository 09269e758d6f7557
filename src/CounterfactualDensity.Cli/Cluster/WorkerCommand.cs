using System.CommandLine;
using CounterfactualDensity.Cli.Options;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Work;
using Microsoft.Extensions.Hosting;

namespace CounterfactualDensity.Cli.Cluster;

internal static class WorkerCommand
{
    /// <param name="planner">Stands in for the planner of studies.</param>
    public static Command Create(Planner? planner = null)
    {
        var command = new Command("worker", "Compute a cluster's tasks.");
        var node = new NodeOptions(command);
        var threads = new Setting("--threads", "N", "How many tasks to run at once; one for each core unless given.");
        var drain = new Setting(
            "--drain-seconds",
            "N",
            "How long running tasks may take to finish after SIGTERM; 60 unless given."
        );
        var health = new Setting(
            "--health-urls",
            "URL",
            "Where to answer /health/live and /health/ready; nowhere unless given."
        );
        foreach (var option in new[] { threads, drain, health })
            command.Add(option);
        command.SetAction(
            (parsed, cancellation) =>
            {
                var slots = threads.Number(parsed, Environment.ProcessorCount, most: 1024);
                return WorkerHost
                    .Build(
                        new WorkerSettings(node.Read(parsed, planner ?? Planner.OfStudies()), slots)
                        {
                            Drain = TimeSpan.FromSeconds(
                                drain.Number(parsed, WorkerSettings.DefaultDrainSeconds, most: 86_400)
                            ),
                            HealthUrls = health.List(parsed) ?? [],
                        }
                    )
                    .RunAsync(cancellation);
            }
        );
        return command;
    }
}
