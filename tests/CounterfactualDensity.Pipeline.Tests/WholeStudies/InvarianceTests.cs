using CounterfactualDensity.Pipeline.Quantities;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

public class InvarianceTests : Workbench
{
    private readonly Patients _patients = new();

    [Theory]
    [InlineData("A", "B")]
    [InlineData("1", "2")]
    [InlineData("false", "true")]
    public void The_arms_labels_change_nothing_and_swapping_the_reference_turns_the_sign(string control, string treated)
    {
        var plain = Run(_patients);
        _patients.With("a", row => _patients.A[row] == 1 ? treated : control);
        var relabelled = Run(_patients);
        var swapped = Run(_patients, $"treatment: {{column: a, reference: {treated}}}");

        Assert.Equal(plain.Analysis().Numbers(), relabelled.Analysis().Numbers());
        Assert.Equal((treated, control), (relabelled.Difference().Arm, relabelled.Difference().Reference));
        Assert.Equal((control, treated), (swapped.Difference().Arm, swapped.Difference().Reference));
        Assert.Equal(-plain.Difference().Estimate!.Value, swapped.Difference().Estimate!.Value, 1e-9);
        Assert.Equal(
            plain.Row(Estimands.Distance).Estimate!.Value,
            swapped.Row(Estimands.Distance).Estimate!.Value,
            1e-9
        );
    }

    [Fact]
    public void Multiplying_all_weights_by_a_million_changes_nothing_beyond_rounding()
    {
        static double Weight(int row) => 0.3 + row % 17 / 7.0;

        var plain = Run(_patients.With("w", row => Weight(row)), "weights: w").Analysis().Numbers();
        var scaled = Run(_patients.With("w", row => 1e6 * Weight(row)), "weights: w").Analysis().Numbers();
        Assert.Equal(plain.Length, scaled.Length);
        Assert.All(plain.Zip(scaled), pair =>
        {
            Assert.Equal(pair.First.Item1 ?? 0, pair.Second.Item1 ?? 0, 1e-6);
            Assert.Equal(pair.First.Item2 ?? 0, pair.Second.Item2 ?? 0, 1e-6);
        });
    }

    [Fact]
    public void Weights_move_the_estimate_to_the_weighted_population()
    {
        // With weights 1 + 4 x1 the mean of x1 is 11/18.
        var patients = new Patients(3000);
        AssertNear(
            10 + 6 * 11 / 18.0,
            Run(patients.With("w", row => 1 + 4 * patients.X[row]), "weights: w").Row(Estimands.Mean, arm: "0"),
            largestError: 0.1
        );
    }

    [Fact]
    public void Copying_each_row_five_times_under_one_cluster_leaves_standard_errors_within_15_percent()
    {
        var patients = new Patients(1000).With("person", row => $"p{row}");
        var once = Run(patients).Analysis();
        patients.Order = [.. Enumerable.Repeat(patients.Order, 5).SelectMany(rows => rows)];
        var copied = Run(patients, "cluster: person").Analysis();
        foreach (
            var (estimand, arm) in new[]
            {
                (Estimands.Mean, "0"),
                (Estimands.Mean, "1"),
                (Estimands.MeanDifference, "1"),
                (Estimands.Distance, "1"),
            }
        )
        {
            Assert.InRange(
                copied.Row(estimand, arm: arm).Se!.Value / once.Row(estimand, arm: arm).Se!.Value,
                0.85,
                1.15
            );
        }
    }

    [Fact]
    public void A_change_of_units_changes_means_and_densities_but_not_distances()
    {
        var plain = Run(_patients);
        var rescaled = Run(_patients.With("y", row => 32 + 100 * _patients.Y[row]));
        Assert.Equal(100 * plain.Difference().Estimate!.Value, rescaled.Difference().Estimate!.Value, 0.01);
        Assert.Equal(
            plain.Row(Estimands.Distance).Estimate!.Value,
            rescaled.Row(Estimands.Distance).Estimate!.Value,
            1e-4
        );
        Assert.Equal(
            plain.Analysis().Densities[0].Density.Max(),
            100 * rescaled.Analysis().Densities[0].Density.Max(),
            1e-4
        );
    }
}
