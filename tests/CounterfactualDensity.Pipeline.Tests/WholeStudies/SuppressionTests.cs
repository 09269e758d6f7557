using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

public class SuppressionTests : Workbench
{
    private readonly Patients _patients = new();

    [Fact]
    public void A_small_subgroup_shows_no_number_anywhere()
    {
        var results = Run(
            _patients.With("region", row => row < 24 ? 0 : 2),
            "subgroups: [{column: region, breaks: [1]}]",
            "minimum_cell: 25"
        );
        var island = results.Analysis("region=(-inf,1)");
        Assert.Equal((ResultStatus.Suppressed, null), (island.Status, island.Rows));
        Assert.All(island.Estimates, row =>
            Assert.Equal(
                new EstimateRow(row.Arm, row.Reference, row.Estimand, row.Model, row.Term)
                {
                    Status = ResultStatus.Suppressed,
                    Note = row.Note,
                },
                row
            )
        );
        Assert.Equal(
            0,
            island.Densities.Count
                + island.Distributions.Count
                + island.Models.Count
                + island.Diagnostics.Count
                + island.Overlap.Count
        );
        Assert.Equal(ResultStatus.Suppressed, results.Row(Estimands.HeterogeneityTest).Status);
        // The other subgroup's size, taken from the total, would give the island's.
        Assert.Null(results.Analysis("region=[1,inf)").Rows);
    }

    [Fact]
    public void A_small_arm_hides_itself_and_its_comparisons_but_not_the_other_arm()
    {
        var treated = Enumerable.Range(0, 600).Where(row => _patients.A[row] == 1).Take(4).ToHashSet();
        _patients.With("site", row =>
            treated.Contains(row) || (_patients.A[row] == 0 && row < 200) ? "small" : "large"
        );
        var small = Run(_patients, "subgroups: [site]").Analysis("site=small");
        Assert.NotNull(small.Row(Estimands.Mean, arm: "0").Estimate);
        Assert.All(small.Estimates.Where(row => row.Arm == "1"), row =>
            Assert.Equal((ResultStatus.Suppressed, null), (row.Status, row.Estimate))
        );
        Assert.DoesNotContain(
            "1",
            small.Densities.Select(curve => curve.Arm).Concat(small.Diagnostics.Select(row => row.Arm))
        );
    }

    [Fact]
    public void A_rare_event_hides_all_that_would_give_its_count()
    {
        var events = Enumerable.Range(0, 600).Where(row => _patients.A[row] == 1).Take(3).ToHashSet();
        var analysis = Run(
                _patients.With("y", row => events.Contains(row) || (_patients.A[row] == 0 && row % 4 == 0) ? 1 : 0)
            )
            .Analysis();
        Assert.All(analysis.Estimates.Where(row => row.Arm == "1"), row =>
            Assert.Equal(ResultStatus.Suppressed, row.Status)
        );
        Assert.Equal(["0"], analysis.Distributions.Select(curve => curve.Arm));
        AssertNear(0.25, analysis.Row(Estimands.Atom, "1", "0"), largestError: 0.05);
    }

    [Fact]
    public void An_interval_with_few_rows_and_a_small_count_of_blanks_are_hidden()
    {
        _patients.With("y", row => row < 2 ? null
            : row == 2 ? 30
            : _patients.Y[row]);
        var analysis = Run(_patients, "outcomes: [{column: y, range: [5, 25], intervals: [[25, 40], [12, 15]]}]")
            .Analysis();
        Assert.Equal(ResultStatus.Suppressed, analysis.Row(Estimands.ProbabilityDifference, "(25,40]").Status);
        Assert.Equal(ResultStatus.Suppressed, analysis.Row(Estimands.OutsideRange, "above").Status);
        Assert.NotNull(analysis.Row(Estimands.ProbabilityDifference, "(12,15]").Estimate);
        Assert.All(analysis.Diagnostics.Where(row => row.Check == "missing_outcome"), row =>
            Assert.Equal(0, row.Value ?? 0)
        );
    }
}
