namespace CounterfactualDensity.Distributed.Intake;

/// <param name="DataLocations">The places from which submitted studies may read.</param>
/// <param name="MostUploadBytes">The limit for an upload, and for a snapshot of a data location.</param>
internal sealed record IntakeSettings(IReadOnlyList<DataLocation> DataLocations, long MostUploadBytes);
