using System.CommandLine;
using System.Globalization;
using CounterfactualDensity.Cli.Options;
using CounterfactualDensity.Cli.Terminal;
using CounterfactualDensity.Distributed.Locations;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Cli.Cluster;

internal static class PruneCommand
{
    public static Command Create()
    {
        var store = NodeOptions.StoreSetting();
        var age = new Setting(
            "--older-than",
            "AGE",
            "Remove what was written longer ago than this, like 90d, 12h, 30m or 0s."
        );
        var dryRun = new Option<bool>("--dry-run") { Description = "Only say what would be removed." };
        var command = new Command(
            "prune",
            "Remove old artifacts and uploads that no live run needs. Results and schedules stay."
        )
        {
            store,
            age,
            dryRun,
        };
        command.SetAction(parsed =>
            Run(store.RequiredText(parsed), age.Age(parsed) ?? throw age.Missing(), parsed.GetValue(dryRun))
        );
        return command;
    }

    private static int Run(string store, TimeSpan age, bool dryRun)
    {
        var report = Pruning.Run(Stores.OpenExisting(store), age, DateTimeOffset.UtcNow, dryRun);
        Console.Out.Write(
            string.Create(
                CultureInfo.InvariantCulture,
                $"{(dryRun ? "Would remove" : "Removed")} {report.Artifacts} artifacts "
                    + $"and {report.Uploads} uploads, {report.Bytes / 1048576.0:F1} MB.\n"
            )
        );
        if (report.Kept > 0)
            Console.Out.Write($"Kept {report.Kept} old items for live runs.\n");
        if (report.MetUnplannedRun)
            Console.Error.Write(
                "A live run has yet to read its data, so any artifact may be one that it needs. Prune again later.\n"
            );
        foreach (var item in report.Left)
            Console.Error.Write(TextTable.OneLine($"error: {item.Name} is left. {item.Cause}") + "\n");
        return report.Left.Count == 0 ? ExitCode.Finished : ExitCode.CouldNotFinish;
    }
}
