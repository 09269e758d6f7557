using System.CommandLine;
using CounterfactualDensity.Cli.Terminal;

namespace CounterfactualDensity.Cli;

internal static class Program
{
    private static Task<int> Main(string[] arguments)
    {
        RedirectedOutput.UseUtf8OnWindows();
        var root = new RootCommand("Estimates counterfactual densities, and the distances between them.");
        root.Add(Run.RunCommand.Create());
        root.Add(Check.CheckCommand.Create());
        root.Add(Init.InitCommand.Create());
        root.Add(Simulate.SimulateCommand.Create());
        root.Add(Compare.CompareCommand.Create());
        root.Add(Cluster.CoordinatorCommand.Create());
        root.Add(Cluster.WorkerCommand.Create());
        root.Add(Cluster.SubmitCommand.Create());
        root.Add(Cluster.SubmitCommand.CreateRerun());
        root.Add(Cluster.StatusCommand.Create());
        root.Add(Cluster.ResultsCommand.Create());
        root.Add(Cluster.CancelCommand.Create());
        root.Add(Schedules.ScheduleCommand.Create());
        root.Add(Cluster.UploadsCommand.Create());
        root.Add(Cluster.DeleteCommand.Create());
        root.Add(Cluster.KeyCommand.Create());
        root.Add(Cluster.PruneCommand.Create());
        return ExitCode.OfAsync(root, arguments);
    }
}
