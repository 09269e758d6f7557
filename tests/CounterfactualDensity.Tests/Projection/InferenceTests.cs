using CounterfactualDensity.Distances;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pilot;
using CounterfactualDensity.Projection;
using CounterfactualDensity.Simulation;
using CounterfactualDensity.Validation.Estimands;
using static CounterfactualDensity.Tests.Projection.Cases;

namespace CounterfactualDensity.Tests.Projection;

public class InferenceTests
{
    private static readonly ArmDensity Arm = ArmDensity.Of(KnownSums.Sampled(SimulationDesign.Shape, 1, 4000, 1), 0);
    private static readonly Lazy<CrossFit[]> Samples = new(() =>
        [
            .. Enumerable
                .Range(0, 100)
                .Select(seed => KnownSums.Sampled(SimulationDesign.Shape, 1, 2000, seed, KnownSums.UnitGrid(32))),
        ]
    );

    public static TheoryData<string, string> Projections => Cases.Projections;

    [Theory]
    [MemberData(nameof(Projections))]
    public void The_objectives_derivatives_match_finite_differences(string family, string distance)
    {
        var solution = Solve(Model(family, distance)).Solution;

        AssertDerivatives(solution.Objective, VectorMath.Scaled(0.95, solution.Parameters));
        Assert.All(solution.Objective.At(solution.Parameters).Gradient(), slope => Assert.Equal(0, slope, 1e-8));
    }

    [Fact]
    public void The_penalties_derivatives_match_finite_differences()
    {
        var floored = new OneStepObjective(
            Arm.Family(Model("Series", size: 1)),
            new KullbackLeibler(),
            Arm.Target,
            KeepPositive: true
        );
        var bounded = new OneStepObjective(
            Arm.Family(Model("Mixture")),
            KnownDistances.L2,
            Arm.Target,
            KeepPositive: false
        );
        double[] low = [(1 - Tuning.ModelFloor / 2) / Math.Sqrt(2)];
        double[] outside = [-1.2, 0.9, 0.5, 0.7, -2];

        Assert.Equal(FitStatus.OnFloor, floored.StatusOf(new Minimum(low, 0, true)));
        Assert.Equal(FitStatus.OnBound, bounded.StatusOf(new Minimum(outside, 0, true)));
        AssertDerivatives(floored, low, 1e-8);
        AssertDerivatives(bounded, outside);
    }

    [Theory]
    [MemberData(nameof(Projections))]
    public void The_sandwich_is_the_derivative_of_the_solution_in_the_feature_means(string family, string distance)
    {
        var (projector, solution) = Solve(Model(family, distance));
        var random = new RandomStream(1, "direction");
        double[] direction = [.. Enumerable.Range(0, Arm.Fit.Grid.Features).Select(_ => random.NextNormal())];

        var expected = Slopes(
            step =>
            {
                var moved = new ContinuousPart(
                    Arm.Quadrature,
                    Matrix.Combine([1, step[0]], [Arm.Fit.Pooled.Mean, direction])
                );
                return projector
                    .Refine(Arm.Target with { Signed = moved.Density }, solution.Parameters, StoppingRule.Full)
                    .Parameters;
            },
            [0],
            1e-5
        );

        AssertClose(expected[0], Matrix.Apply(Sandwich.Jacobian(Arm, projector, solution)!, direction), 1e-3);
    }

    [Fact]
    public void Closed_forms_are_the_means_of_the_basis_and_their_matching()
    {
        var grid = KnownSums.UnitGrid();
        var random = new RandomStream(2, "rows");
        double[] y = [.. Enumerable.Range(0, 3000).Select(_ => SimulationDesign.Small.Counterfactual(1).Draw(random))];
        var fit = new CrossFit(
            grid,
            [
                [.. y.Chunk(600).Select(fold => KnownSums.Fold(grid, fold))],
            ]
        );

        var series = Fit(fit, Model("Series"));
        var exponential = Fit(fit, Model("Exponential", "KL"));

        var density = PaperFormulas.Density(Model("Exponential"), exponential.Coefficients);
        for (var j = 0; j < 4; j++)
        {
            var values = Array.ConvertAll(y, value => PaperFormulas.Basis(BasisKind.Cosine, j + 1, value));
            var (mean, variance) = MathNet.Numerics.Statistics.ArrayStatistics.MeanVariance(values);
            Assert.Equal(mean, series.Coefficients[j], 1e-4);
            Assert.Equal(1, series.Covariance[j][j] / (variance / y.Length), 1e-3);
            Assert.Equal(
                mean,
                PaperFormulas.Points.Average(u => density(u) * PaperFormulas.Basis(BasisKind.Cosine, j + 1, u)),
                1e-4
            );
        }

        // The outcome model of these sums is the uniform density.
        AssertClose([0, 0, 0, 0], series.PlugIn, 1e-9);
    }

    [Fact]
    public void The_noise_has_the_sums_covariance_in_smooth_directions()
    {
        var noise = SamplingNoise.Draw(Arm, 16);
        var basis = Arm.Nodes.Rows(BasisKind.Cosine, 4);

        Assert.All(noise, error => Assert.Equal(0, Arm.Quadrature.Integrate(error), 1e-12));
        Assert.All(basis, row =>
            Assert.Equal(
                1,
                Math.Sqrt(noise.Average(error => Math.Pow(Arm.Quadrature.Integrate(VectorMath.Times(row, error)), 2)))
                    / Arm.StandardError(Arm.Part.Gradient(row)),
                0.02
            )
        );
    }

    [Fact]
    public void The_bootstrap_keeps_a_sandwich_that_is_right_and_restores_one_that_is_too_small()
    {
        var (projector, solution) = Solve(Model("Exponential", "KL"));
        var bootstrap = new ProjectionBootstrap(Arm, projector, solution);
        var jacobian = Sandwich.Jacobian(Arm, projector, solution)!;
        var halved = Array.ConvertAll(jacobian, row => VectorMath.Scaled(0.5, row));

        Assert.Equal(jacobian, bootstrap.Widen(jacobian, Arm.Covariance(jacobian)));
        var restored = bootstrap.Widen(halved, Arm.Covariance(halved));
        AssertClose(
            [1, 1, 1, 1],
            restored.Zip(jacobian, (one, other) => Arm.StandardError(one) / Arm.StandardError(other)),
            0.05
        );
    }

    [Fact]
    public void Repeats_average_the_estimates_and_add_the_variation_between_them()
    {
        var grid = KnownSums.UnitGrid();
        var random = new RandomStream(3, "rows");
        InfluenceSums[] Repeat() =>
            [
                .. Enumerable
                    .Range(0, 3)
                    .Select(_ => KnownSums.Fold(grid, Enumerable.Range(0, 200).Select(_ => random.NextUniform()))),
            ];
        var first = Repeat();
        var second = Repeat();

        var one = Fit(new CrossFit(grid, [first]), Model("Series"));
        var other = Fit(new CrossFit(grid, [second]), Model("Series"));
        var both = Fit(new CrossFit(grid, [first, second]), Model("Series"));

        AssertClose(Matrix.Combine([0.5, 0.5], [one.Coefficients, other.Coefficients]), both.Coefficients, 1e-12);
        Assert.Equal(
            (one.Covariance[0][0] + other.Covariance[0][0]) / 2
                + Math.Pow((one.Coefficients[0] - other.Coefficients[0]) / 2, 2),
            both.Covariance[0][0],
            1e-9
        );
    }

    [Theory]
    [InlineData("Series", "KL")]
    [InlineData("Series", "Chi2")]
    [InlineData("Exponential", "TV")]
    public void The_hard_cases_solve_and_cover(string family, string distance)
    {
        var model = Model(family, distance);
        var truth = TrueProjection.Of(model, SimulationDesign.Shape.Counterfactual(1).Density).Coefficients;

        var fits = Array.ConvertAll(Samples.Value, sample => Fit(sample, model));

        Assert.InRange(fits.Count(fit => (fit.Failure ?? fit.Caution) is null), 90, 100);
        var covered = fits.SelectMany(fit =>
            truth.Select(
                (value, j) => Math.Abs(fit.Coefficients[j] - value) <= 1.96 * Math.Sqrt(fit.Covariance[j][j]) ? 1.0 : 0
            )
        );
        Assert.InRange(covered.Average(), 0.92, 0.985);
    }

    private static (Projector Projector, Solution Solution) Solve(ModelSpec model)
    {
        var projector = new Projector(Arm.Family(model), model.Distance);
        return (projector, projector.Solve(Arm.Target));
    }

    private static void AssertDerivatives(OneStepObjective objective, double[] at, double step = 1e-6)
    {
        AssertClose(
            Slopes(point => [objective.At(point).Value], at, step).Select(row => row[0]),
            objective.At(at).Gradient(),
            1e-5
        );
        AssertClose(Slopes(point => objective.At(point).Gradient(), at, step), objective.At(at).Hessian(), 1e-5);
    }
}
