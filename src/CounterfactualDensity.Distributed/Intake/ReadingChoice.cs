using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Distributed.Intake;

/// <summary>Decides whether workers share the reading of a run's data.</summary>
/// <param name="workers">Gives how many take work now.</param>
internal sealed class ReadingChoice(IStore store, Planner planner, Func<int> workers)
{
    /// <summary>
    /// Sharing sends every cell through the store and back. With fewer workers that costs more than it saves.
    /// </summary>
    public const int FewestWorkers = 4;

    /// <summary>Data that is already prepared in one way is not read again in the other.</summary>
    public RunRequest For(RunRequest alone)
    {
        var shared = alone with { Shares = new Uploads(store).SharesOf(alone.DataHash) };
        if (shared.Shares == 0 || IsPrepared(alone))
            return alone;
        return workers() >= FewestWorkers || IsPrepared(shared) ? shared : alone;
    }

    private bool IsPrepared(RunRequest request) => new ArtifactStore(store).Exists(planner.Plan(request).Prepare.Key);
}
