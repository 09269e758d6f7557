using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Tests.Learners;

namespace CounterfactualDensity.Tests.Diagnostics;

public class CheckTests
{
    [Fact]
    public void A_sound_study_passes_in_small_subgroups_too()
    {
        var cohort = Cohort.Shape(2000, 1);
        var fits = cohort.FitSubgroups([cohort.All, .. cohort.All.Chunk(100)]);
        Assert.All(fits, fit => Assert.Empty(cohort.Cautions(fit.Diagnostics)));
    }

    [Fact]
    public void Nobody_treated_in_half_the_covariate_space_is_flagged()
    {
        var cohort = Cohort.Draw(600, 2, (x, random) =>
            (x[0] > 0.5 ? random.NextIndex(2) : 0, x[0] + random.NextNormal())
        );
        var sums = cohort.Fit().Diagnostics;
        var overlap = cohort.Judge(sums).Where(check => check.Name == "overlap").ToArray();
        Assert.Null(overlap[0].Caution);
        Assert.StartsWith("Overlap is poor", overlap[1].Caution, StringComparison.Ordinal);
        Assert.InRange(overlap[1].Value, 0.3, 0.55);
        Assert.Equal(cohort.Rows.Arm.Count(arm => arm == 1), sums.OverlapCounts(1, inArm: true).ToArray().Sum());
        Assert.InRange(sums.OverlapCounts(1, inArm: false)[0], 180, 330);
    }

    [Fact]
    public void Six_clusters_with_one_treated_are_flagged()
    {
        var source = Cohort.Confounded(600);
        var cohort = source with
        {
            Rows = source.Rows with
            {
                Cluster = [.. source.All.Select(row => row / 100)],
                Arm = [.. source.All.Select(row => (byte)(row < 100 ? 1 : 0))],
            },
        };
        var check = cohort
            .Judge(cohort.Fit().Diagnostics)
            .Single(check => check is { Name: "effective_clusters", Arm: 1 });
        Assert.Equal(1, check.Value, 1e-9);
        Assert.NotNull(check.Caution);
    }

    [Fact]
    public void A_wrong_known_propensity_shows_as_imbalance_and_poor_fit()
    {
        var cohort = Cohort.Confounded(2000);
        var checks = cohort.Judge(cohort.Fit(new CrossFitSettings { Known = [0.85, 0.15] }).Diagnostics);
        Assert.Equal(
            ["balance_after x0", "held_out_fit treatment", "outcome_balance "],
            checks
                .Where(check => check.Caution is not null)
                .Select(check => $"{check.Name} {check.Term}")
                .Distinct()
                .Order()
        );
    }

    [Fact]
    public void Covariates_that_pass_one_by_one_fail_as_a_predicted_outcome()
    {
        var cohort = Cohort.Draw(2000, 40, (x, random) =>
        {
            var sum = x.Sum() - 20;
            return (random.NextUniform() < 1 / (1 + Math.Exp(-0.3 * sum)) ? 1 : 0, 0.4 * sum + random.NextNormal());
        });
        var training = cohort.Take(cohort.All[..1000]);
        var heldOut = cohort.Take(cohort.All[1000..]);
        var flat = TreatmentModel.Fit(training.Rows, [0.5, 0.5], Cohort.Boosted, 1);
        var models = new Nuisances(
            flat,
            OutcomeModel.Fit(training.Rows, training.Y, cohort.Grid, flat, Cohort.Boosted, 1)
        );
        var sums = heldOut.Pass(models).Diagnostics;

        var nuisances = new Influence.RowNuisances(heldOut, models, 0.01);
        var predicted = Array.ConvertAll(heldOut.All, row =>
            cohort.Grid.Centre + cohort.Grid.Spread * nuisances.Mu(row, 1)[^1]
        );
        var mean = predicted.Average();
        var gap = heldOut.All.Sum(row => nuisances.Inverse(row, 1) * (predicted[row] - mean));
        var variance = heldOut.All.Sum(row =>
            Math.Pow(nuisances.Inverse(row, 1) * (heldOut.Y[row] - predicted[row]), 2)
        );

        Assert.Equal(gap / Math.Sqrt(variance), OutcomeBalance.Of(sums, 1)!.Value, 1e-8);
        Assert.Equal(["outcome_balance"], heldOut.Cautions(sums));
    }

    [Fact]
    public void Values_match_their_definitions()
    {
        var source = Cohort.Confounded(1000);
        double[] flag = [.. source.All.Select(row => source.Rows.Covariates[0].Dense().Codes[row] > 16 ? 1.0 : 0)];
        double[] y =
        [
            .. source.Y.Select((value, row) => source.Rows.Arm[row] == 1 && row % 10 < 7 ? double.NaN : value),
        ];
        var cohort = Cohort.Of(
            [flag, [.. source.All.Select(row => row % 4 == 0 ? double.NaN : row)]],
            source.Rows.Arm,
            y
        );
        var models = cohort.Train();
        var checks = cohort.Judge(
            InfluencePass.Run(cohort.Rows, y, cohort.Grid, models, new AipwScore(0.15), [cohort.All])[0].Diagnostics
        );
        Check Find(string name, string term = "") =>
            checks.Single(check => check.Name == name && check.Term == term && check.Arm != 0);

        var nuisances = new Influence.RowNuisances(cohort, models, 0.15);
        var treated = cohort.All.Where(row => cohort.Rows.Arm[row] == 1).ToArray();
        var inverse = Array.ConvertAll(cohort.All, row => nuisances.Inverse(row, 1));
        var mean = flag.Average();
        var spread = Math.Sqrt(flag.Average() * (1 - flag.Average()));
        Assert.Equal(
            Math.Pow(inverse.Sum(), 2) / inverse.Sum(value => value * value),
            Find("effective_sample_size").Value,
            1e-8
        );
        Assert.Equal((treated.Average(row => flag[row]) - mean) / spread, Find("balance_before", "x0").Value, 1e-6);
        Assert.Equal(
            (cohort.All.Sum(row => inverse[row] * flag[row]) / inverse.Sum() - mean) / spread,
            Find("balance_after", "x0").Value,
            1e-6
        );
        Assert.Equal(treated.Average(row => double.IsNaN(y[row]) ? 1.0 : 0), Find("missing_outcome").Value, 1e-12);
        Assert.Equal(0.25, Find("missing_covariate", "x1").Value, 1e-12);
        Assert.Equal(
            cohort.All.Average(row => nuisances.Probability(row, 1) == 0.15 ? 1.0 : 0),
            Find("clipped_share").Value,
            1e-12
        );
        Assert.NotNull(Find("missing_outcome").Caution);
        Assert.NotNull(Find("clipped_share").Caution);
    }
}
