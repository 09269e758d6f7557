namespace CounterfactualDensity.Distances;

/// <summary>
/// A smoothed corner of F at p = q. Such an F is not convex, and noise in p smooths the corner further, which biases a
/// projection.
/// </summary>
/// <param name="Sharpness">One over the corner's width in p - q.</param>
/// <param name="Caution">What to tell the user when the noise is much wider than that.</param>
internal sealed record Corner(double Sharpness, string Caution);
