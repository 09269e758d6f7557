using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Distributed.Intake;

/// <param name="DataLocations">The places from which submitted studies may read.</param>
/// <param name="MostUploadBytes">The limit for an upload, and for a snapshot of a data location.</param>
/// <param name="MinimumCellFloor">A study with a lower <c>minimum_cell</c> runs with this one.</param>
/// <param name="KeyFile">It may limit a team to some of the data locations.</param>
internal sealed record IntakeSettings(
    IReadOnlyList<DataLocation> DataLocations,
    long MostUploadBytes,
    int MinimumCellFloor = 0,
    KeyFile? KeyFile = null
)
{
    /// <summary>The places from which a team may read now.</summary>
    public IEnumerable<DataLocation> DataLocationsOf(string team) =>
        KeyFile?.Current.PlacesOf(team) is { } places
            ? places.SelectMany(place => DataLocations.Where(all => all.Covers(place)).Select(all => all.Within(place)))
            : DataLocations;

    /// <summary>The study as this cluster runs it.</summary>
    public Study Floored(Study study) => study with { MinimumCell = Math.Max(study.MinimumCell, MinimumCellFloor) };
}
