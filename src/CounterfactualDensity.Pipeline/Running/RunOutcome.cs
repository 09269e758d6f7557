using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Running;

internal sealed record RunOutcome(StudyResults Results, RunRecord Record);

/// <summary>The run cannot finish, through no fault of the study or the data.</summary>
internal sealed class RunFailedException(string message) : Exception(message);
