using CounterfactualDensity.Validation.Densities;
using MathNet.Numerics.Statistics;

namespace CounterfactualDensity.Validation.Tests;

/// <summary>A few replications of each shape. They catch gross faults only.</summary>
public class QuickDensityTests
{
    [Fact]
    public void The_default_density_beats_the_kernel_and_its_band_holds_the_truth()
    {
        var byShape = Shape.All.Select(shape => Replicate(shape, 3)).ToArray();
        var studies = byShape.SelectMany(own => own).ToArray();
        var curves = studies.SelectMany(study => study.Arms).ToArray();
        var ratios = byShape
            .Select(own => own.SelectMany(study => study.Arms).ToArray())
            .Select(own => own.Sum(curve => curve.Error) / own.Sum(curve => curve.KernelError));

        Assert.InRange(ratios.GeometricMean(), 0.3, 0.72);
        Assert.InRange(curves.Count(curve => !curve.BandHolds), 0, curves.Length / 10);
        Assert.InRange(curves.Count(curve => curve.HasFalseMode), 0, curves.Length / 10);
        Assert.InRange(studies.Count(study => !study.DifferenceHolds), 0, studies.Length / 10);
    }

    [Fact]
    public void Without_an_effect_the_arms_seldom_differ_anywhere() =>
        Assert.InRange(Shape.All.Count(shape => Replicate(shape.WithoutEffect(), 1)[0].ArmsDiffer), 0, 1);

    [Theory]
    [InlineData(1, new[] { 0, 1, 1, 0.99, 0.995, 0 })]
    [InlineData(2, new[] { 0, 1, 0.5, 0.6, 0 })]
    [InlineData(2, new[] { 1, 0.1, 0.2 })]
    public void A_mode_counts_if_it_stands_out(int modes, double[] curve) =>
        Assert.Equal(modes, Modes.Count(curve, 0.02));

    private static StudyScore[] Replicate(Shape shape, int replications) =>
        [.. Enumerable.Range(1, replications).Select(seed => new ShapeRun(shape, 2000).Replicate(seed))];
}
