using CounterfactualDensity.Distributed.Storage;

namespace CounterfactualDensity.Distributed.Intake;

/// <summary>Decides whether workers share the reading of a run's data.</summary>
/// <param name="workers">Gives how many take work now.</param>
internal sealed class ReadingChoice(Uploads uploads, Func<int> workers)
{
    /// <summary>
    /// Sharing sends every cell through the store and back. With fewer workers that costs more than it saves.
    /// </summary>
    public const int FewestWorkers = 4;

    /// <inheritdoc cref="Pipeline.Tasks.RunRequest.Shares"/>
    public int Shares(string dataHash) => workers() >= FewestWorkers ? uploads.SharesOf(dataHash) : 0;
}
