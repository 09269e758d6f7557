using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Tests.Learners;

public class NuisanceTests
{
    [SkippableTheory]
    [InlineData(true, false)]
    [InlineData(false, false)]
    [InlineData(false, true)]
    public void Every_learner_removes_confounding_by_an_interaction_and_survives_storage(bool lightGbm, bool forest)
    {
        var settings = new LearnerSettings(
            forest ? LearnerKind.Forest : LearnerKind.BoostedForest,
            Engines.Require(lightGbm)
        );
        var cohort = Cohort.Draw(5000, 2, (x, random) =>
        {
            var high = x[0] > 0.4 && x[1] > 0.4 ? 1 : 0;
            var arm = random.NextUniform() < 0.2 + 0.6 * high ? 1 : 0;
            return (arm, random.NextUniform() < 0.2 ? double.NaN : arm + 3 * high + 0.5 * random.NextNormal());
        });
        var training = cohort.Take(cohort.All[..3000]);
        var heldOut = cohort.Take(cohort.All[3000..]);
        var models = training.Train(settings);
        var sums = heldOut.Pass(models);

        var estimate = Cohort.Difference(
            new CrossFit(
                cohort.Grid,
                [
                    [sums.Influence],
                ]
            )
        );
        Cohort.AssertNear(1, estimate);
        Assert.InRange(estimate.StandardError, 0, 0.06);

        // The true propensity explains 34%, and the best additive one about 27%.
        Assert.InRange(heldOut.Judge(sums.Diagnostics).First(check => check.Term == "treatment").Value, 0.29, 0.38);
        var stored = new Nuisances(
            Cohort.RoundTrip(models.Treatment.Write, TreatmentModel.Read),
            Cohort.RoundTrip(models.Outcome.Write, OutcomeModel.Read)
        );
        Assert.Equal(Cohort.Bytes(sums.Influence.Write), Cohort.Bytes(heldOut.Pass(stored).Influence.Write));
    }

    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    public void Threads_do_not_change_a_bit(bool lightGbm)
    {
        var settings = new CrossFitSettings
        {
            Folds = 3,
            Learner = new LearnerSettings(LearnerKind.BoostedForest, Engines.Require(lightGbm)),
        };
        var cohort = Cohort.Draw(900, 2, (x, random) =>
            (random.NextIndex(2), Math.Sin(9 * x[0] * x[1]) + 0.2 * random.NextNormal())
        );
        Assert.Equal(
            Cohort.Bytes(cohort.Fit(settings).Fit.Total.Write),
            Cohort.Bytes(cohort.Fit(settings, threads: 3).Fit.Total.Write)
        );
    }

    [Fact]
    public void A_true_propensity_makes_up_for_a_useless_outcome_model()
    {
        var cohort = Cohort.Confounded(12_000);
        var training = cohort.Take(cohort.All[..6000]);
        var heldOut = cohort.Take(cohort.All[6000..]);
        var treatment = TreatmentModel.Fit(training.Rows, null, Cohort.Boosted, 1);
        var shuffled = (double[])training.Y.Clone();
        new RandomStream(1, "shuffle").Shuffle(shuffled.AsSpan());
        var useless = OutcomeModel.Fit(training.Rows, shuffled, cohort.Grid, treatment, Cohort.Boosted, 1);

        Cohort.AssertNear(1, Difference(heldOut, treatment, useless));
        Assert.InRange(
            Difference(heldOut, TreatmentModel.Fit(training.Rows, [0.5, 0.5], Cohort.Boosted, 1), useless).Value,
            1.6,
            2
        );
    }

    [Fact]
    public void A_good_outcome_model_makes_up_for_a_wrong_propensity()
    {
        var cohort = Cohort.Confounded(12_000);
        var training = cohort.Take(cohort.All[..9000]);
        var heldOut = cohort.Take(cohort.All[9000..]);
        var wrong = TreatmentModel.Fit(training.Rows, [0.6, 0.4], Cohort.Boosted, 1);
        Cohort.AssertNear(
            1,
            Difference(
                heldOut,
                wrong,
                OutcomeModel.Fit(training.Rows, training.Y, cohort.Grid, wrong, Cohort.Boosted, 1)
            )
        );
    }

    [Fact]
    public void Three_arms_with_outcomes_missing_at_random_are_each_recovered()
    {
        var cohort = Cohort.Draw(
            4000,
            3,
            (x, random) =>
            {
                var arm =
                    random.NextUniform() < 0.15 + 0.4 * x[0] ? 2
                    : random.NextUniform() < 0.3 + 0.4 * x[1] ? 1
                    : 0;
                return (
                    arm,
                    random.NextUniform() < 0.25 * arm * x[0]
                        ? double.NaN
                        : arm + 4 * x[0] - 2 * x[1] + random.NextNormal()
                );
            },
            arms: 3
        );
        var (fit, diagnostics) = cohort.Fit();
        Cohort.AssertNear(1, Cohort.Difference(fit, 1));
        Cohort.AssertNear(2, Cohort.Difference(fit, 2));
        Assert.Empty(cohort.Cautions(diagnostics));
    }

    [Fact]
    public void Weights_that_undo_selection_on_the_outcome_recover_the_population()
    {
        var population = Cohort.Confounded(8000);
        var random = new RandomStream(1, "selection");
        var chance = population.Y.Select(y => y > 2.5 ? 0.2 : 0.7).ToArray();
        var kept = population.All.Where(row => random.NextUniform() < chance[row]).ToArray();
        var sample = population.Take(kept);
        var fit = (sample with { Rows = sample.Rows with { Weight = [.. kept.Select(row => 1 / chance[row])] } })
            .Fit()
            .Fit;
        Cohort.AssertNear(1, Cohort.Difference(fit));
        Cohort.AssertNear(2, Means.Of(fit, 0, 0.95).Estimate);
    }

    [Fact]
    public void Scaling_the_weights_or_the_outcome_changes_nothing_beyond_rounding()
    {
        var cohort = Cohort.Confounded(800);
        Estimate With(double weightScale, double outcomeScale)
        {
            var y = Array.ConvertAll(cohort.Y, value => outcomeScale * (value + outcomeScale));
            var rows = cohort.Rows with { Weight = [.. cohort.All.Select(row => weightScale * (1 + row % 7) / 10)] };
            return Cohort.Difference(
                new Cohort(rows, y, GridChoice.Choose(y, OutcomeTransform.None, null, null, 15)).Fit().Fit
            );
        }

        var plain = With(1, 1);
        var heavy = With(1e6, 1);
        var stretched = With(1, 37);
        Assert.Equal(plain.Value, heavy.Value, 1e-10);
        Assert.Equal(plain.StandardError, heavy.StandardError, 1e-10);
        Assert.Equal(plain.Value, stretched.Value / 37, 1e-5);
    }

    [Fact]
    public void Five_copies_of_each_row_in_a_cluster_leave_the_standard_error_as_it_was()
    {
        var cohort = Cohort.Shape(1000, 1);
        int[] copies = [.. Enumerable.Range(0, 5000).Select(row => row % 1000)];
        var copied = cohort.Take(copies);
        var clustered = Cohort.Difference((copied with { Rows = copied.Rows with { Cluster = copies } }).Fit().Fit);
        Assert.InRange(clustered.StandardError / Cohort.Difference(cohort.Fit().Fit).StandardError, 0.93, 1.07);
    }

    [Theory]
    [InlineData]
    [InlineData(7.0)]
    [InlineData(double.NaN)]
    public void Without_a_covariate_that_varies_the_estimate_is_the_plain_difference(params double[] constants)
    {
        var source = Cohort.Confounded(600);
        var cohort = Cohort.Of(
            [.. constants.Select(value => Enumerable.Repeat(value, 600).ToArray())],
            source.Rows.Arm,
            source.Y
        );
        double Mean(int arm) => cohort.Y.Where((_, row) => cohort.Rows.Arm[row] == arm).Average();
        Assert.Equal(Mean(1) - Mean(0), Cohort.Difference(cohort.Fit().Fit).Value, 0.005);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(3)]
    public void An_arm_that_is_tiny_or_absent_gives_finite_sums_and_a_caution(int treated)
    {
        var source = Cohort.Confounded(200);
        var cohort = source with
        {
            Rows = source.Rows with { Arm = [.. source.All.Select(row => (byte)(row < treated ? 1 : 0))] },
        };
        var (fit, diagnostics) = cohort.Fit();
        Assert.All(fit.Total.Products, product => Assert.True(double.IsFinite(product)));
        Assert.Contains("effective_sample_size", cohort.Cautions(diagnostics));
    }

    [Fact]
    public void Folds_without_training_rows_or_observed_outcomes_give_finite_sums()
    {
        var source = Cohort.Confounded(300);
        var oneCluster = source with { Rows = source.Rows with { Cluster = new int[300] } };
        var oneOutcome = source with { Y = [.. source.Y.Select((y, row) => row == 0 ? y : double.NaN)] };
        Assert.All([oneCluster, oneOutcome], cohort =>
        {
            var (fit, diagnostics) = cohort.Fit();
            Assert.All(fit.Total.Products, product => Assert.True(double.IsFinite(product)));
            Assert.NotEmpty(cohort.Cautions(diagnostics));
        });
    }

    [Fact]
    public void A_binary_outcome_has_one_answer_for_its_mean_and_its_probability()
    {
        var cohort = Cohort.Draw(1500, 1, (x, random) =>
        {
            var arm = random.NextUniform() < 0.2 + 0.6 * x[0] ? 1 : 0;
            return (arm, random.NextUniform() < 0.1 + 0.2 * arm + 0.6 * x[0] ? 1 : 0);
        });
        var fit = cohort.Fit().Fit;
        var one = cohort.Grid.AtomFeature(1);
        Assert.False(cohort.Grid.HasDensity);
        Cohort.AssertNear(0.2, Cohort.Difference(fit));
        Assert.Equal(fit.Pooled.MeanOf(1)[one] - fit.Pooled.MeanOf(0)[one], Cohort.Difference(fit).Value, 1e-6);
    }

    private static Estimate Difference(Cohort heldOut, TreatmentModel treatment, OutcomeModel outcome) =>
        Cohort.Difference(
            new CrossFit(
                heldOut.Grid,
                [
                    [heldOut.Pass(new Nuisances(treatment, outcome)).Influence],
                ]
            )
        );
}
