using CounterfactualDensity.Distances;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Models;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Selection;
using CounterfactualDensity.Tests.Projection;

namespace CounterfactualDensity.Tests.Selection;

internal static class Choices
{
    public static OutcomeGrid Grid { get; } = KnownSums.UnitGrid();

    public static ModelSpec[] Sizes(int largest) =>
        [.. Enumerable.Range(1, largest).Select(size => Cases.Model("Series", size: size))];

    public static ArmModel Choose(
        CrossFit fit,
        ModelSpec[] models,
        SelectionRule rule = SelectionRule.OneSE,
        DistanceKind distance = DistanceKind.L2,
        CrossFit[]? halves = null
    )
    {
        var settings = new SelectionSettings(rule, KnownDistances.Of(distance), halves is not null);
        return ModelChoice.Choose(
            fit,
            halves,
            0,
            [.. models.Select(model => Candidate.Fit(fit, halves, 0, model, settings.Distance))],
            settings,
            0.95
        );
    }

    public static double[] Curve(ArmModel model) =>
        Array.ConvertAll(model.DensityAt(PaperFormulas.Points), density => density.Value);

    public static void AssertIsDensity(CrossFit fit, ArmModel model, double mass = 1)
    {
        var curve = model.DensityAt(new Quadrature(fit.Grid).Nodes);
        Assert.Equal(mass, new Quadrature(fit.Grid).Integrate([.. curve.Select(density => density.Value)]), 1e-6);
        Assert.All(curve, density => Assert.True(density.Value >= 0 && density.Gradient.All(double.IsFinite)));
    }
}
