using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pilot;
using CounterfactualDensity.Simulation;
using CounterfactualDensity.Tests.Effects;
using CounterfactualDensity.Tests.Projection;

namespace CounterfactualDensity.Tests.Pilot;

public class PilotDensityTests
{
    private static readonly CrossFit Skewed = TwoArms.Fit(TwoArms.Sample(SimulationDesign.Skewed, 400, seed: 1));

    [Fact]
    public void Smoothing_is_close_to_a_reflected_Gaussian_kernel()
    {
        const double Bandwidth = 0.04;
        var quadrature = new Quadrature(KnownSums.UnitGrid());
        var density = Array.ConvertAll(quadrature.Nodes, u => 1 + Math.Cos(7 * u));
        var smoothed = new Smoother(quadrature, Bandwidth).Apply(density);
        foreach (var (node, u) in quadrature.Nodes.Index())
        {
            var kernel = new NormalLaw(u, Bandwidth);
            var expected = quadrature.Integrate([
                .. quadrature.Nodes.Select(
                    (v, other) => density[other] * (kernel.Density(v) + kernel.Density(-v) + kernel.Density(2 - v))
                ),
            ]);
            Assert.Equal(expected, smoothed[node], 0.01);
        }
    }

    [Fact]
    public void Smoothing_keeps_mass_and_is_its_own_adjoint_on_uneven_cells()
    {
        var quadrature = new Quadrature(Skewed.Grid);
        var smoother = Smoother.For(quadrature, 200);
        var density = quadrature.Density(Skewed.Pooled.MeanOf(0));
        var function = Array.ConvertAll(quadrature.Nodes, Math.Exp);
        Assert.Equal(quadrature.Integrate(density), quadrature.Integrate(smoother.Apply(density)), 1e-10);
        Assert.Equal(
            quadrature.Integrate(VectorMath.Times(function, smoother.Apply(density))),
            quadrature.Integrate(VectorMath.Times(smoother.Apply(function), density)),
            1e-10
        );
    }

    [Fact]
    public void Gradients_match_finite_differences()
    {
        const double Step = 1e-7;
        var quadrature = new Quadrature(Skewed.Grid);
        var theta = VectorMath.Scaled(0.7, Skewed.Pooled.MeanOf(1).ToArray());
        var function = Array.ConvertAll(quadrature.Nodes, u => Math.Sin(9 * u));
        var ofPart = new ContinuousPart(quadrature, theta).Gradient(function);
        var ofPilot = PilotDensity.Of(Skewed, quadrature, 1, theta).Gradient(function);
        for (var feature = 0; feature < theta.Length; feature++)
        {
            Assert.Equal(Slope(moved => new ContinuousPart(quadrature, moved).Mean(function)), ofPart[feature], 1e-6);
            Assert.Equal(
                Slope(moved =>
                    quadrature.Integrate(
                        VectorMath.Times(function, PilotDensity.Of(Skewed, quadrature, 1, moved).Values)
                    )
                ),
                ofPilot[feature],
                1e-6
            );

            double Slope(Func<double[], double> of) => (of(Moved(Step)) - of(Moved(-Step))) / (2 * Step);
            double[] Moved(double by) => [.. theta.Select((value, index) => index == feature ? value + by : value)];
        }
    }

    [Fact]
    public void An_empty_fold_has_a_uniform_pilot()
    {
        var quadrature = new Quadrature(Skewed.Grid);
        Assert.All(PilotDensity.Of(Skewed, quadrature, 0, new double[Skewed.Grid.Features]).Values, height =>
            Assert.Equal(1, height, 1e-9)
        );
    }
}
