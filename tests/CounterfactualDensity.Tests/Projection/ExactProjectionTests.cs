using CounterfactualDensity.Inference;
using CounterfactualDensity.Models;
using CounterfactualDensity.Simulation;
using CounterfactualDensity.Validation.Estimands;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using static CounterfactualDensity.Tests.Projection.Cases;

namespace CounterfactualDensity.Tests.Projection;

/// <summary>With sums that hold a known density exactly, a fit is that density's projection.</summary>
public class ExactProjectionTests
{
    private static readonly Law Truth = SimulationDesign.Small.Counterfactual(1);

    public static TheoryData<string, string> Projections => Cases.Projections;

    [Theory]
    [MemberData(nameof(Projections))]
    public void A_fit_matches_direct_minimisation_of_the_distance(string family, string distance)
    {
        var model = Model(family, distance);
        var p = Array.ConvertAll(PaperFormulas.Points, Truth.Density);
        var objective = ObjectiveFunction.Value(free =>
        {
            var density = PaperFormulas.Density(model, Coefficients([.. free]));
            var value = PaperFormulas.Distance(Enum.Parse<DistanceKind>(distance), p, density);
            return value >= 0 ? value : 1e9;
        });
        var start = CreateVector.Dense<double>(family == "Mixture" ? [0.3, 0.15, 0.5, 0.7, 0.15] : [0, 0, 0, 0]);

        var direct = Coefficients([
            .. NelderMeadSimplex
                .Minimum(objective, start, start.Map(_ => 0.03, Zeros.Include), 1e-10, 5000)
                .MinimizingPoint,
        ]);

        var fit = Fit(Exact(Truth.Density), model);
        AssertClose(direct, fit.Coefficients, 5e-4);
        AssertClose(direct, fit.PlugIn, 5e-4);
        AssertClose(direct, TrueProjection.Of(model, Truth.Density).Coefficients, 5e-4);

        double[] Coefficients(double[] free) => family == "Mixture" ? [1 - free[2], .. free] : free;
    }

    [Theory]
    [MemberData(nameof(Projections))]
    public void A_fit_recovers_the_parameters_of_a_true_model(string family, string distance)
    {
        foreach (var basis in Enum.GetValues<BasisKind>())
        {
            var model = Model(family, distance, basis: basis);
            double[] truth = family == "Mixture" ? [0.35, 0.25, 0.1, 0.65, 0.7, 0.2] : [0.1, -0.15, 0.05, 0.08];

            var fit = Fit(Exact(PaperFormulas.Density(model, truth)), model);

            AssertClose(truth, fit.Coefficients, 2e-4);
            Assert.Null(fit.Caution);
        }
    }

    [Theory]
    [InlineData("L2")]
    [InlineData("KL")]
    [InlineData("Hellinger")]
    public void A_series_around_a_Beta_density_recovers_its_parameters(string distance)
    {
        var model = Model("Series", distance, size: 2) with { Base = new BaseDensity(2, 3) };
        double[] truth = [0.05, 0.3];

        AssertClose(truth, Fit(Exact(PaperFormulas.Density(model, truth)), model).Coefficients, 2e-4);
    }

    [Fact]
    public void Atoms_and_mass_outside_the_range_do_not_move_the_coefficients()
    {
        var grid = KnownSums.UnitGrid(64, 0.0);
        var theta = KnownSums.FeatureMeans(grid, u => 0.6 * Truth.Density(u));
        theta[grid.AtomFeature(0)] = 0.3;
        theta[grid.AboveFeature] = 0.1;

        foreach (var model in new[] { Model("Series"), Model("Exponential", "Hellinger") })
            AssertClose(
                Fit(Exact(Truth.Density), model).Coefficients,
                Fit(KnownSums.Exact(grid, theta), model).Coefficients,
                1e-8
            );
    }

    private static CrossFit Exact(Func<double, double> density) =>
        KnownSums.Exact(KnownSums.UnitGrid(), KnownSums.FeatureMeans(KnownSums.UnitGrid(), density));
}
