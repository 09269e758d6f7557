using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Distributed.Runs;

/// <summary>
/// How this process turns a request into tasks. Only processes of one algorithm version derive the same keys.
/// </summary>
/// <param name="BestEngine">LightGBM where it loads. FastTree runs everywhere.</param>
internal sealed record Planner(string AlgorithmVersion, BoostingEngine BestEngine, Func<RunRequest, IRunPlan> Plan)
{
    public static Planner OfStudies() =>
        new(Algorithm.Version, Boosting.Available(), request => new StudyPlan(request));

    public bool CanRun(RunRequest request) => request.Engine == BoostingEngine.FastTree || request.Engine == BestEngine;
}
