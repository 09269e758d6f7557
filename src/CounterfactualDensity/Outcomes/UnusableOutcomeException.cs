namespace CounterfactualDensity.Outcomes;

/// <summary>An outcome, or a setting for it, cannot be used. The message is for the user.</summary>
internal sealed class UnusableOutcomeException(string message) : ArgumentException(message);
