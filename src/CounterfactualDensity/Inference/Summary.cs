namespace CounterfactualDensity.Inference;

/// <param name="PlugIn">The same quantity from the outcome model alone, without the doubly robust correction.</param>
internal sealed record Summary(Estimate Estimate, double PlugIn);
