using CounterfactualDensity.Distances;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Projection;
using CounterfactualDensity.Selection;
using CounterfactualDensity.Simulation;
using CounterfactualDensity.Tests.Projection;
using static CounterfactualDensity.Tests.Projection.Cases;
using static CounterfactualDensity.Tests.Selection.Choices;

namespace CounterfactualDensity.Tests.Selection;

public class AggregationTests
{
    private static readonly Law Truth = SimulationDesign.Shape.Counterfactual(1);
    private static readonly CrossFit[] Halves =
    [
        KnownSums.Drawn(Truth, 1000, Grid, 1),
        KnownSums.Drawn(Truth, 1000, Grid, 2),
    ];
    private static readonly CrossFit Whole = new(
        Grid,
        [
            [.. Halves.Select(half => half.Total)],
        ]
    );

    [Theory]
    [InlineData("L2")]
    [InlineData("KL")]
    [InlineData("Chi2")]
    [InlineData("Hellinger")]
    [InlineData("TV")]
    public void Convex_weights_beat_every_point_of_a_grid_on_the_simplex(string distance)
    {
        var arm = ArmDensity.Of(Halves[0], 0);
        var splits = ValidationSplit.Of(arm, null);
        var curves = Array.ConvertAll([new BetaLaw(3, 9), new BetaLaw(9, 3), new BetaLaw(20, 20)], law =>
            Array.ConvertAll(arm.Nodes.Points, u => 0.1 + 0.9 * law.Density(u))
        );
        var risk = new AggregateRisk(
            splits,
            Array.ConvertAll(splits, _ => curves),
            arm.Quadrature.Weights,
            Model("Series", distance).Distance
        );

        var weights = ConvexWeights.Minimise(risk.At, 3);

        var searched =
            from first in Enumerable.Range(0, 21)
            from second in Enumerable.Range(0, 21 - first)
            select risk.At([first / 20.0, second / 20.0, (20 - first - second) / 20.0]).Value;
        Assert.InRange(risk.At(weights).Value, double.MinValue, searched.Min() + 1e-12);
        Assert.Equal(1, weights.Sum(), 1e-12);
        Assert.All(weights, weight => Assert.InRange(weight, 0, 1));
        AssertClose(
            Slopes(at => [risk.At(at).Value], weights).Select(row => row[0]),
            risk.At(weights).Gradient(),
            1e-6
        );
        AssertClose(Slopes(at => risk.At(at).Gradient(), weights), risk.At(weights).Hessian(), 1e-5);
    }

    [Theory]
    [InlineData("Convex")]
    [InlineData("Linear")]
    public void An_aggregate_is_the_weighted_sum_of_its_candidates(string rule)
    {
        var fit = KnownSums.Drawn(Truth, 5000, Grid);
        ModelSpec[] models =
        [
            Model("Series", size: 2),
            Model("Exponential", "KL"),
            Model("Mixture", "KL"),
            Model("SquareRoot", size: 7),
        ];

        var model = Choose(fit, models, Enum.Parse<SelectionRule>(rule));

        double[] weights = [.. model.Candidates.Select(candidate => candidate.Weight)];
        Assert.Equal("aggregate/" + rule.ToLowerInvariant(), model.Name);
        Assert.DoesNotContain(model.Candidates, candidate => candidate.Chosen);
        AssertIsDensity(fit, model);
        AssertClose(
            Matrix.Combine(weights, Array.ConvertAll(models, alone => Curve(Choose(fit, [alone])))),
            Curve(model),
            1e-9
        );
    }

    [Fact]
    public void Linear_weights_go_outside_the_simplex_when_that_is_best_and_survive_duplicates()
    {
        // Two copies of a candidate hold half of the true second term, so together they need the weight 2.
        var fit = KnownSums.Exact(
            Grid,
            KnownSums.FeatureMeans(Grid, PaperFormulas.Density(Model("Series"), [0.2, 0.3]))
        );
        var one = Candidate.Fit(fit, null, 0, Model("Series", size: 1), KnownDistances.L2);
        var two = Candidate.Fit(fit, null, 0, Model("Series", size: 2), KnownDistances.L2);
        var halved = two with
        {
            SplitParameters =
            [
                [0.2, 0.15],
                [0.2, 0.15],
            ],
        };

        var model = ModelChoice.Choose(
            fit,
            null,
            0,
            [one, halved, halved with { }],
            new SelectionSettings(SelectionRule.Linear, KnownDistances.L2),
            0.95
        );

        AssertClose([-1, 1, 1], model.Candidates.Select(candidate => candidate.Weight), 1e-4);
    }

    [Fact]
    public void Nested_selection_fits_on_one_half_scores_on_the_other_and_reports_the_fit_on_all_rows()
    {
        var first = Fit(Halves[0], Model("Series")).Coefficients;
        var second = Fit(Halves[1], Model("Series")).Coefficients;

        var candidate = Choose(Whole, [Model("Series")], halves: Halves).Candidates[0];

        Assert.Equal(
            -1
                + (VectorMath.Dot(first, first) + VectorMath.Dot(second, second)) / 2
                - 2 * VectorMath.Dot(first, second),
            candidate.Risk.Value,
            1e-9
        );
        Assert.Equal(Fit(Whole, Model("Series")).Coefficients, candidate.Values);
    }

    [Fact]
    public void Nested_linear_aggregation_of_series_projects_each_half_on_their_span()
    {
        // Sizes 1 to 4 span terms 2 to 4 freely. Weights that add up to one keep the first term of the training half.
        var nested = Choose(Whole, Sizes(4), SelectionRule.Linear, halves: Halves);
        var plain = Choose(Whole, [Model("Series")]);

        AssertClose(Curve(plain), Curve(nested), 1e-3);
        Assert.Equal(
            1,
            Whole.StandardError(nested.DensityAt(0.3).Gradient) / Whole.StandardError(plain.DensityAt(0.3).Gradient),
            0.01
        );
    }

    [Fact]
    public void Nested_convex_aggregation_averages_the_two_directions()
    {
        var model = Choose(
            Whole,
            [Model("Series", size: 1), Model("Series", size: 4)],
            SelectionRule.Convex,
            halves: Halves
        );

        var beta = Array.ConvertAll(Halves, half => Fit(half, Model("Series")).Coefficients);
        var later = Array.ConvertAll(beta, terms => terms[1..]);
        var shared = VectorMath.Dot(later[0], later[1]);
        var shares = Array.ConvertAll(later, terms => Math.Clamp(shared / VectorMath.Dot(terms, terms), 0, 1));
        double[] expected =
        [
            (beta[0][0] + beta[1][0]) / 2,
            .. Matrix.Combine(VectorMath.Scaled(0.5, shares), beta)[1..],
        ];
        Assert.Equal(shares.Average(), model.Candidates[1].Weight, 1e-6);
        AssertClose(PaperFormulas.Points.Select(PaperFormulas.Density(Model("Series"), expected)), Curve(model), 1e-6);
    }

    [Fact]
    public void A_half_without_rows_leaves_the_smallest_model_with_a_caution() =>
        Assert.StartsWith(
            ModelChoice.NoHeldOutRows,
            Choose(Whole, Sizes(4), SelectionRule.Linear, halves: [Halves[0], KnownSums.Drawn(Truth, 0, Grid)]).Caution
        );
}
