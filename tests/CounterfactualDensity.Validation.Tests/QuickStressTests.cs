using CounterfactualDensity.Validation.Stress;

namespace CounterfactualDensity.Validation.Tests;

/// <summary>A few replications of the stress designs. They catch a bias of one standard error, and no less.</summary>
public class QuickStressTests
{
    [Theory]
    [InlineData("sparse")]
    [InlineData("practices")]
    public void Many_weak_confounders_are_removed_as_well_as_a_ridge_removes_them(string name)
    {
        var findings = Replicate(WeakConfounders.Linear.Single(design => design.Name == name), 12);

        Assert.All([Finding.MeanDifference, Finding.MedianDifference, Finding.Ridge], estimand =>
            Assert.InRange(
                findings[estimand].Average(own => own.Estimate.Value / own.Estimate.StandardError),
                -0.9,
                0.9
            )
        );
        Assert.InRange(MeanError(Finding.MeanDifference) / MeanError(Finding.Ridge), 0.85, 1.15);

        double MeanError(string estimand) => findings[estimand].Average(own => own.Estimate.StandardError);
    }

    [Fact]
    public void Kang_and_Schafers_design_is_mostly_cautioned()
    {
        var findings = Replicate(
            ThinData.All.Single(design => design.Name == "kang-schafer") with
            {
                DifferencesOnly = true,
            },
            8
        );

        Assert.InRange(
            findings[Finding.MeanDifference]
                .Count(own =>
                    own.Estimate.Caution?.Contains("Confounding may be left", StringComparison.Ordinal) == true
                ),
            5,
            8
        );
    }

    [Fact]
    public void A_treatment_by_cluster_is_learned_from_clusters_and_not_from_rows()
    {
        var design = ThinData.All.Single(design => design.Name == "20-clusters") with
        {
            DifferencesOnly = true,
            HasNoEffect = true,
        };

        Assert.InRange(
            Replicate(design, 8)[Finding.MeanDifference].Average(own => own.Estimate.StandardError),
            0.2,
            0.45
        );
    }

    private static ILookup<string, Finding> Replicate(StressDesign design, int replications) =>
        Enumerable
            .Range(1, replications)
            .SelectMany(seed => new StressRun(design).Replicate(seed))
            .ToLookup(finding => finding.Estimand);
}
