using CounterfactualDensity.Distances;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Selection;
using CounterfactualDensity.Simulation;
using CounterfactualDensity.Tests.Projection;
using static CounterfactualDensity.Tests.Projection.Cases;
using static CounterfactualDensity.Tests.Selection.Choices;

namespace CounterfactualDensity.Tests.Selection;

public class SelectionTests
{
    private static readonly Law Truth = SimulationDesign.Shape.Counterfactual(1);

    [Fact]
    public void The_pseudo_risk_is_the_papers_formula_row_by_row()
    {
        var random = new RandomStream(1, "rows");
        var folds = new[] { 300, 500, 400 }
            .Select(rows => Enumerable.Range(0, rows).Select(_ => Truth.Draw(random)).ToArray())
            .ToArray();
        var fit = new CrossFit(
            Grid,
            [
                [.. folds.Select(fold => KnownSums.Fold(Grid, fold))],
            ]
        );

        var expected = folds.Sum(held =>
        {
            var training = folds.Where(fold => fold != held).SelectMany(fold => fold).ToArray();
            var g = PaperFormulas.Density(
                Model("Series"),
                [
                    .. Enumerable
                        .Range(1, 4)
                        .Select(j => training.Average(y => PaperFormulas.Basis(BasisKind.Cosine, j, y))),
                ]
            );
            return held.Length / 1200.0 * (PaperFormulas.Points.Average(u => g(u) * g(u)) - 2 * held.Average(g));
        });

        Assert.Equal(expected, Choose(fit, [Model("Series")]).Candidates[0].Risk.Value, 2e-4);
    }

    [Fact]
    public void One_se_takes_the_smallest_model_near_the_best_and_minimum_takes_the_best()
    {
        var smaller = 0;
        for (var seed = 1; seed <= 10; seed++)
        {
            var fit = KnownSums.Drawn(SimulationDesign.Null.Counterfactual(0), 1000, Grid, seed);
            var minimum = Choose(fit, Sizes(15), SelectionRule.Minimum);
            var oneSE = Choose(fit, Sizes(15));

            Assert.Equal(minimum.Candidates.MinBy(candidate => candidate.Risk.Value)!.Name, minimum.Name);
            Assert.InRange(Chosen(oneSE).Model.Size, 4, Chosen(minimum).Model.Size);
            Assert.Equal(
                oneSE.Candidates.Select(candidate => candidate.Chosen ? 1.0 : 0),
                oneSE.Candidates.Select(candidate => candidate.Weight)
            );
            smaller += Chosen(oneSE).Model.Size < Chosen(minimum).Model.Size ? 1 : 0;
        }

        Assert.InRange(smaller, 3, 10);
    }

    [Theory]
    [InlineData("L2")]
    [InlineData("KL")]
    [InlineData("Chi2")]
    [InlineData("Hellinger")]
    [InlineData("TV")]
    public void Every_distance_finds_the_true_family_and_estimates_how_far_the_others_are(string distance)
    {
        var law = new MixtureLaw((0.4, new NormalLaw(0.3, 0.08)), (0.6, new NormalLaw(0.62, 0.15)));
        var kind = Enum.Parse<DistanceKind>(distance);

        var model = Choose(
            KnownSums.Drawn(law, 20_000, Grid),
            [Model("Series", size: 1), Model("Exponential", "KL", 2), Model("Mixture", "KL")],
            distance: kind
        );

        Assert.Equal("mixture/gaussian/kl/2", model.Name);
        double[] p = [.. PaperFormulas.Points.Select(u => law.Density(u) / (law.Cdf(1) - law.Cdf(0)))];
        foreach (var candidate in model.Candidates)
        {
            var truth = PaperFormulas.Distance(kind, p, PaperFormulas.Density(candidate.Model, candidate.Values));
            Assert.Equal(truth, candidate.Distance.Value, 4 * candidate.Distance.StandardError + 0.002);
            Assert.InRange(candidate.Distance.Lower, 0, candidate.Distance.Value);
        }
    }

    [Fact]
    public void Across_families_the_smallest_model_has_the_fewest_parameters()
    {
        // Two components have five parameters, so three terms are fewer.
        var fit = KnownSums.Drawn(Truth, 1000, Grid);
        var series = Candidate.Fit(fit, null, 0, Model("Series", size: 3), KnownDistances.L2);
        var mixture = Candidate.Fit(fit, null, 0, Model("Mixture"), KnownDistances.L2);
        var tied = series with { Score = mixture.Score };

        Assert.Equal(
            "series/cosine/l2/3",
            ModelChoice.Choose(fit, null, 0, [mixture, tied], SelectionSettings.Default, 0.95).Name
        );
        Assert.Equal(
            "mixture/gaussian/l2/2",
            ModelChoice.Choose(fit, null, 0, [mixture, series], SelectionSettings.Default, 0.95).Name
        );
    }

    [Fact]
    public void A_failed_candidate_is_never_chosen_and_a_doubtful_one_passes_on_its_caution()
    {
        var fit = KnownSums.Drawn(Truth, 12, Grid);

        var model = Choose(fit, [Model("Series", size: 14), Model("Series", size: 2)]);
        var none = Choose(fit, [Model("Series", size: 14)]);

        Assert.Equal("series/cosine/l2/2", model.Name);
        Assert.StartsWith("The arm has few observed outcomes", model.Caution);
        Assert.All(Chosen(model).Coefficients, coefficient => Assert.Equal(model.Caution, coefficient.Caution));
        Assert.Equal(model.Candidates[0].Failure, model.Candidates[0].Risk.Caution);
        Assert.StartsWith("No model could be fitted. The arm has too few", none.Failure);
        Assert.Throws<InvalidOperationException>(() => none.DensityAt(0.5));
    }

    [Fact]
    public void With_all_rows_in_one_fold_the_smallest_model_is_shown_with_a_caution()
    {
        var fit = new CrossFit(
            Grid,
            [
                [KnownSums.Fold(Grid, PaperFormulas.Points), KnownSums.Fold(Grid, [])],
            ]
        );

        var model = Choose(fit, Sizes(3), SelectionRule.Convex);

        Assert.Equal("series/cosine/l2/1", model.Name);
        Assert.StartsWith(ModelChoice.NoHeldOutRows, model.Caution);
        Assert.Equal(ModelChoice.NoHeldOutRows, model.Candidates[2].Risk.Caution);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(9)]
    [InlineData(40)]
    public void Tiny_samples_give_finite_numbers_or_a_reason(int rows)
    {
        var fit = KnownSums.Drawn(Truth, rows, Grid, rows);
        ModelSpec[] models =
        [
            .. Sizes(3),
            .. Cases.Projections.Select(pair => Model((string)pair[0], (string)pair[1], size: 2)),
        ];
        var candidates = Array.ConvertAll(models, model =>
            Candidate.Fit(fit, null, 0, model, KnownDistances.Of(DistanceKind.KL))
        );

        foreach (var rule in Enum.GetValues<SelectionRule>())
        {
            var model = ModelChoice.Choose(
                fit,
                null,
                0,
                candidates,
                new SelectionSettings(rule, KnownDistances.Of(DistanceKind.KL)),
                0.95
            );

            Assert.Equal(rows < 2, model.Failure is not null);
            if (model.Failure is null)
                AssertIsDensity(fit, model);
            Assert.All(
                model.Candidates.SelectMany(candidate =>
                    candidate.Coefficients.Append(candidate.Risk).Append(candidate.Distance)
                ),
                estimate =>
                    Assert.True(
                        double.IsFinite(estimate.Lower + estimate.Upper)
                            || (double.IsNaN(estimate.Value) && estimate.Caution is not null)
                    )
            );
        }
    }

    [Fact]
    public void A_candidate_that_is_not_identified_stays_so_whatever_its_caution_says()
    {
        var fit = KnownSums.Drawn(new NormalLaw(0.5, 0.12), 1000, Grid);
        var spare = Candidate.Fit(fit, null, 0, Model("Mixture"), KnownDistances.L2);
        var reworded = spare with { Projection = spare.Projection with { Caution = "In other words." } };

        var model = ModelChoice.Choose(fit, null, 0, [reworded], SelectionSettings.Default, 0.95);
        var limits = model.Candidates[0].Coefficients.Select(term => (term.Lower, term.Upper));
        Assert.Equal([(0, 1), (-1, 2), (0.003, 2)], limits.Take(3));
    }

    private static CandidateResult Chosen(ArmModel model) => model.Candidates.Single(candidate => candidate.Chosen);
}
