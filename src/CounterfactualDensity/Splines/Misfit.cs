using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Selection;

namespace CounterfactualDensity.Splines;

/// <summary>Why the model that a study stated may draw a poor picture of the true density.</summary>
internal static class Misfit
{
    public const string FitsWorse =
        "The model fits much worse than the default density, so its curve may have the wrong shape. "
        + "Try `density: adaptive`, or more sizes or another family under `models`.";

    public const string LargestSize =
        "The chosen size is the largest offered, so a larger one may fit better. "
        + "Try more `sizes`, or `density: adaptive`.";

    // Errors are integrals of the absolute error. One below the least cannot be seen in a figure.
    private const double MostErrorRatio = 2;
    private const double LeastError = 0.02;

    /// <summary>Null if nothing speaks against it.</summary>
    public static string? Caution(ArmModel model, LogSpline density, double level) =>
        density.Failure is null && IsMuchWorse(model, density, level) ? FitsWorse
        : HasLargestSize(model) ? LargestSize
        : null;

    // It must leave the band for the true density, and lie much farther from the default than the truth should.
    private static bool IsMuchWorse(ArmModel model, LogSpline density, double level)
    {
        var rule = new Quadrature(density.Fit.Grid);
        var curve = new PosteriorCurve(density, rule.Nodes);
        var band = curve.Band(level);
        var stated = Array.ConvertAll(model.DensityAt(rule.Nodes), height => height.Value);
        var distance = rule.Integrate(Array.ConvertAll(VectorMath.Difference(stated, band.Value), Math.Abs));
        var expected = Math.Sqrt(2 / Math.PI) * rule.Integrate(curve.StandardErrors());
        return distance > Math.Max(MostErrorRatio * expected, LeastError * density.Data.Total)
            && stated.Where((height, node) => height < band.BandLower[node] || height > band.BandUpper[node]).Any();
    }

    // A lone size was stated, not chosen.
    private static bool HasLargestSize(ArmModel model)
    {
        if (model.Candidates.FirstOrDefault(candidate => candidate.Chosen)?.Model is not { } chosen)
            return false;
        ModelSpec[] offered =
        [
            .. model
                .Candidates.Select(candidate => candidate.Model)
                .Where(other => other with { Size = chosen.Size } == chosen),
        ];
        return offered.Length > 1 && offered.Max(other => other.Size) == chosen.Size;
    }
}
