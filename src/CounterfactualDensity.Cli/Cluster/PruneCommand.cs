using System.CommandLine;
using System.Globalization;
using CounterfactualDensity.Cli.Options;
using CounterfactualDensity.Data;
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
            Run(
                store.RequiredText(parsed),
                ParseAge(age.RequiredText(parsed))
                    ?? throw age.Invalid("a whole number and a unit (d, h, m or s), like 90d"),
                parsed.GetValue(dryRun)
            )
        );
        return command;
    }

    private static void Run(string store, TimeSpan age, bool dryRun)
    {
        // A mistyped folder must not be taken for a store, nor made into one.
        if (!Stores.IsRemote(store) && !Directory.Exists(Path.Combine(store, FolderStore.StagingFolder)))
        {
            throw new InputException(
                "--store names no cfdensity store. That of cfdensity "
                    + "run is the folder .cfdensity inside its output folder."
            );
        }

        var report = Pruning.Run(Stores.Open(store), age, DateTimeOffset.UtcNow, dryRun);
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
    }

    private static TimeSpan? ParseAge(string text)
    {
        var seconds = text[^1] switch
        {
            'd' => 86_400,
            'h' => 3600,
            'm' => 60,
            's' => 1,
            _ => 0L,
        };
        return
            seconds > 0
            && text.Length <= 8
            && int.TryParse(text[..^1], NumberStyles.None, CultureInfo.InvariantCulture, out var count)
            ? TimeSpan.FromSeconds(count * seconds)
            : null;
    }
}
