using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Tasks;

/// <summary>All that fixes a run's results. Any process that holds it derives the same tasks and keys.</summary>
/// <param name="DataHash">The SHA-256 of the data's bytes, in hexadecimal.</param>
internal sealed record RunRequest(Study Study, string DataHash, BoostingEngine Engine)
{
    /// <summary>Into how many shares of rows the reading is split, or 0 for one task. It changes no result.</summary>
    public int Shares { get; init; }
}
