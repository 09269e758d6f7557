using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Distributed.Runs;

/// <summary>
/// How this process turns a request into tasks. Only processes of one algorithm version derive the same keys.
/// </summary>
/// <param name="BestEngine">LightGBM where it loads. FastTree runs everywhere.</param>
internal sealed record Planner(string AlgorithmVersion, BoostingEngine BestEngine, Func<RunRequest, IRunPlan> Plan)
{
    /// <summary>A few columns of this many rows leave a coordinator most of its memory.</summary>
    public const int MostCheckedRows = 2_000_000;

    /// <summary>Reads a study's local data as <c>check</c> does, and throws what that would.</summary>
    public Action<Study, CancellationToken> Check { get; init; } = (_, _) => { };

    public static Planner OfStudies() =>
        new(Algorithm.Version, Boosting.Available(), request => new StudyPlan(request))
        {
            Check = (study, cancellation) => StudyPreview.Of(study, MostCheckedRows, threads: 1, cancellation),
        };

    public bool CanRun(RunRequest request) => request.Engine == BoostingEngine.FastTree || request.Engine == BestEngine;
}
