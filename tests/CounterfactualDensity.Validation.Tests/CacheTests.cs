using CounterfactualDensity.Simulation;
using CounterfactualDensity.Validation.Estimands;
using CounterfactualDensity.Validation.Scenarios;

namespace CounterfactualDensity.Validation.Tests;

public class CacheTests
{
    private static readonly Scenario Tiny = new("shape", SimulationDesign.Shape, 200, 2, Sampling.Simple);

    [Fact]
    public void Stored_sums_score_as_fresh_ones_do_and_a_different_fit_does_not_reuse_them()
    {
        using var folder = new TempFolder();
        new Cache(folder.Root, Tiny, stale: false).Fill(1);
        var subgroup = Tiny with { Name = "subgroup", UpperX2Only = true };
        var resumed = new Cache(folder.Root, subgroup, stale: false);
        Assert.True(resumed.Has(1));
        var group = EstimandGroup.All[0];
        Assert.Equal(
            group.Score(subgroup.WithTruth(Tiny.Fit(1)[1], 1)),
            resumed.Verdicts(1, [group]).Single().Verdicts
        );

        var changed = Tiny with { Draw = Sampling.Missing };
        Assert.False(new Cache(folder.Root, changed, stale: false).Has(1));
        Assert.True(new Cache(folder.Root, changed, stale: true).Has(1));
    }

    [Fact]
    public void The_table_marks_a_cell_that_falls_short_with_its_share_of_cautions()
    {
        using var folder = new TempFolder();
        var page = folder.Write("page.md", "Before\n<!-- bands -->\nold\n<!-- end -->\nAfter\n");
        var verdicts = Enumerable
            .Range(0, 100)
            .SelectMany(index =>
                new Verdict[]
                {
                    new("short", "", index < 91, index < 40),
                    new("right", "", index < 92, false),
                    new("wide", "", index < 99, false),
                }
            );
        CoverageTables.Write(
            page,
            [.. Cell.Of(Tiny, EstimandGroup.All.Single(group => group.Name == "bands"), verdicts)]
        );
        Assert.Contains(
            "| Replications | 100 |\n| short | **91.0** (40; 85) |\n| right | 92.0 |\n| wide | *99.0* |\n",
            File.ReadAllText(page),
            StringComparison.Ordinal
        );
        Assert.DoesNotContain("old", File.ReadAllText(page), StringComparison.Ordinal);
    }
}
