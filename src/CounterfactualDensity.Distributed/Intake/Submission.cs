namespace CounterfactualDensity.Distributed.Intake;

/// <param name="Study">The text of a study file.</param>
/// <param name="Data">Replaces the location under the study's data key, for instance with that of an upload.</param>
/// <param name="Id">An id for the run, which makes the request safe to repeat.</param>
internal sealed record Submission(string Study, string? Data = null, string? Id = null);

/// <param name="Location">What a study names as its data.</param>
internal sealed record Upload(string Location, long Bytes);
