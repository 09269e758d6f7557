using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

public class ThinDataTests : Workbench
{
    [Fact]
    public void The_default_clip_follows_a_small_arm_and_a_stated_one_does_not()
    {
        var patients = new Patients(8000, _ => 0.004);
        var plainError = 1 / Math.Sqrt(patients.A.Sum());
        var usual = Run(patients).Difference();
        var stated = Run(patients, "propensity: {clip: 0.01}").Difference();

        Assert.Equal(ResultStatus.Ok, usual.Status);
        Assert.InRange(usual.Se!.Value / plainError, 0.8, 1.5);
        Assert.InRange(stated.Se!.Value / usual.Se.Value, 0.3, 0.6);
        Assert.Contains("clipped", stated.Note, StringComparison.Ordinal);
        Assert.Equal(usual, Run(patients, "propensity: {clip: 0.01, scale_clip: true}").Difference());
    }

    [Fact]
    public void Two_rows_of_a_third_arm_do_not_widen_the_others_interval()
    {
        var patients = new Patients(1200);
        patients
            .With("g", row => row < 600 ? "F" : "M")
            .With("a", row => row is 0 or 1 or >= 1100 ? 2 : patients.A[row]);
        var women = Run(patients, "subgroups: g").Analysis("g=F");
        var difference = women.Row(Estimands.MeanDifference, arm: "1");
        var median = women.Row(Estimands.QuantileDifference, "0.5", "1");

        Assert.Equal(1.97, (difference.Upper - difference.Estimate)!.Value / difference.Se!.Value, 0.02);
        Assert.InRange((median.Upper - median.Lower)!.Value, 0.2, 1.2);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(3, 8)]
    public void An_arm_without_events_has_the_interval_of_its_atom(int low, int high)
    {
        var patients = new Patients(300);
        var results = Run(patients.With("y", row => patients.A[row] == 0 && row % 5 == 0 ? high : low));
        var mean = results.Row(Estimands.Mean, arm: "1");
        var atom = results.Row(Estimands.Atom, $"{high}", "1");

        Assert.Equal((low, low), (mean.Estimate, mean.Lower));
        Assert.InRange(atom.Upper!.Value, 0.02, 0.035);
        Assert.Equal(low + (high - low) * atom.Upper.Value, mean.Upper!.Value, 1e-12);
        Assert.Equal(
            (high - low) * results.Row(Estimands.AtomDifference, $"{high}").Upper!.Value,
            results.Difference().Upper!.Value,
            1e-12
        );
    }

    [Fact]
    public void An_arm_that_never_has_a_cost_has_an_interval_of_some_width()
    {
        var patients = new Patients(300);
        var mean = Run(patients.With("y", row => patients.A[row] == 0 ? patients.Y[row] : 0))
            .Row(Estimands.Mean, arm: "1");

        Assert.Equal(0, mean.Lower!.Value, 1e-6);
        Assert.InRange(mean.Upper!.Value, 0.3, 0.7);
    }

    [Fact]
    public void An_arm_without_events_is_worth_its_clusters()
    {
        var patients = new Patients(1000).With("site", row => row % 20);
        var results = Run(patients.With("y", row => patients.A[row] == 0 && row % 3 == 0 ? 1 : 0), "cluster: site");

        Assert.InRange(results.Row(Estimands.Mean, arm: "1").Upper!.Value, 0.15, 0.2);
    }

    [Fact]
    public void An_outcome_of_the_cluster_is_no_copy_of_a_covariate_of_the_cluster()
    {
        var patients = new Patients(2400);
        patients
            .With("id", row => row % 60)
            .With("x1", row => patients.X[row % 60])
            .With("y", row => patients.Y[row % 60]);

        Assert.DoesNotContain(
            "gives the outcome",
            Run(patients, "cluster: id").Difference().Note,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void One_large_cluster_among_single_rows_does_not_flatten_the_propensity()
    {
        var patients = new Patients(1500).With("home", row => Math.Max(row, 280));
        var fit = Run(patients, "cluster: home").Analysis().Diagnostics.First(row => row.Term == "treatment");

        Assert.InRange(fit.Value!.Value, 0.08, 0.16);
    }

    [Fact]
    public void A_rare_risk_stays_above_zero()
    {
        var patients = new Patients(400);
        var results = Run(patients.With("y", row => row % 60 == 0 ? 1 : 0), "minimum_cell: 0");

        Assert.All(["0", "1"], arm => Assert.InRange(results.Row(Estimands.Mean, arm: arm).Lower!.Value, 1e-4, 0.02));
    }

    [Fact]
    public void Copies_of_rows_get_a_notice_and_rows_that_agree_by_chance_do_not()
    {
        var patients = new Patients(400).With("id", row => row);
        Assert.Empty(Run(patients).Notices);
        var coarse = new Patients(2000);
        Assert.Empty(
            Run(
                coarse
                    .With("x1", row => row % 2)
                    .With("x2", row => row % 3)
                    .With("y", row => Math.Round(3 * coarse.Y[row]))
            ).Notices
        );

        Assert.Empty(Run(coarse.With("cost", row => 7 * Math.Round(3 * coarse.Y[row])), "outcomes: [y, cost]").Notices);

        patients.Order = [.. Enumerable.Repeat(patients.Order, 4).SelectMany(rows => rows)];
        var notice = Assert.Single(Run(patients).Notices);
        Assert.Contains("75% of the rows are exact copies", notice, StringComparison.Ordinal);
        Assert.Contains("`cluster`", notice, StringComparison.Ordinal);
        Assert.Empty(Run(patients, "cluster: id").Notices);
        Assert.Single(Run(patients.With("y", row => row % 2)).Notices);
    }

    [Theory]
    [InlineData("pounds", true)]
    [InlineData("logarithm with blanks", true)]
    [InlineData("baseline", false)]
    public void A_covariate_that_is_the_outcome_in_other_units_is_named(string kind, bool isCopy)
    {
        var patients = new Patients();
        var random = new RandomStream(1, "baseline");
        patients
            .With("other", _ => random.NextNormal())
            .With("z", row => kind switch
                {
                    "pounds" => Math.Round(2.2046 * patients.Y[row], 1),
                    "baseline" => patients.Y[row] + 0.7 * random.NextNormal(),
                    _ => row % 9 == 0 ? null : -Math.Log(patients.Y[row]),
                });
        var results = Run(patients, "covariates: [x1, z]", "outcomes: [y, other]");

        Assert.Equal(isCopy, results.Difference().Note.Contains("'z' gives the outcome", StringComparison.Ordinal));
        Assert.DoesNotContain("'z'", results.Analysis(outcome: "other").Note, StringComparison.Ordinal);
    }
}
