using System.CommandLine;
using CounterfactualDensity.Cli.Cluster;
using CounterfactualDensity.Cli.Terminal;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Learners;

namespace CounterfactualDensity.ClusterSupport;

/// <summary>
/// The real coordinator and worker commands, with <see cref="ScriptedPlan"/> in place of the planner of studies.
/// </summary>
internal static class ScriptedNode
{
    /// <summary>Set it to make a process that cannot load LightGBM.</summary>
    public const string FastTreeOnlyVariable = "SCRIPTED_FAST_TREE_ONLY";

    public const string AlgorithmVersion = "scripted";

    public static IReadOnlyList<string> Command { get; } = ["dotnet", typeof(ScriptedNode).Assembly.Location];

    private static Task<int> Main(string[] arguments)
    {
        var engine = Environment.GetEnvironmentVariable(FastTreeOnlyVariable) is null
            ? BoostingEngine.LightGbm
            : BoostingEngine.FastTree;
        var planner = new Planner(AlgorithmVersion, engine, request => new ScriptedPlan(request));
        return ExitCode.OfAsync(
            new RootCommand { CoordinatorCommand.Create(planner), WorkerCommand.Create(planner) },
            arguments
        );
    }
}
