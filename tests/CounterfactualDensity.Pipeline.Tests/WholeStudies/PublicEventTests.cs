using System.Text.RegularExpressions;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using Xunit.Abstractions;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

/// <summary>The example studies of a time to an event on their public data sets, against published figures.</summary>
public class PublicEventTests(ITestOutputHelper output) : Workbench
{
    // The vignette of mets gives the time lost to cause 1, which has the other sign.
    [SkippableTheory]
    [InlineData("either", 1.063, 2.710)]
    [InlineData("cause1", 5.149, 2.598)]
    public void Bmts_restricted_means_are_within_a_standard_error_of_mets(
        string outcome,
        double published,
        double error
    )
    {
        var difference = Example("bmt", "bmt.csv").Analysis(outcome: outcome).Row(Estimands.MeanDifference);
        AssertWithin(published, difference, error);
        Assert.InRange(difference.Se!.Value, 0.8 * error, 1.2 * error);
    }

    // It is a trial, so the unadjusted curves are a reference. The errors are Greenwood's.
    [SkippableFact]
    public void Actg175_is_within_a_standard_error_of_Kaplan_and_Meier()
    {
        var results = Example("actg175-event", "ACTG175.txt");
        AssertWithin(0.630 - 0.778, results.Row(Estimands.EventRiskDifference, "1000"), 0.025);
        AssertWithin(913.7 - 827.9, results.Difference(), 13);
        Assert.Equal(ResultStatus.Ok, results.Difference().Status);
    }

    // The estimates are not within a standard error of drsurv's. docs/validation-events.md says why.
    [SkippableFact]
    public void Rotterdam_is_cautioned_for_overlap_and_has_drsurvs_differences_inside_its_intervals()
    {
        var results = Example("rotterdam", "rotterdam.csv");
        Assert.Contains(results.Analysis().Diagnostics, row =>
            row is { Check: "overlap", Status: ResultStatus.Caution }
        );
        foreach (var (time, published) in new[] { ("2.5", -0.0587), ("5", -0.0687), ("7.5", -0.0711) })
        {
            var difference = results.Row(Estimands.EventRiskDifference, time);
            output.WriteLine($"{difference.Estimate:G4} ({difference.Se:G3})");
            Assert.Equal(ResultStatus.Caution, difference.Status);
            Assert.InRange(published, difference.Lower!.Value, difference.Upper!.Value);
        }

        // Unadjusted, the treated do worse by 0.034.
        Assert.InRange(results.Row(Estimands.EventRiskDifference, "5").Estimate!.Value, -1, 0);
    }

    private StudyResults Example(string example, string file)
    {
        var study = File.ReadAllText(Repository.PathOf($"examples/{example}.yaml"));
        var keys = Regex.Split(study, @"\n(?! )").Where(key => !key.StartsWith("data:", StringComparison.Ordinal));
        return RunFile(Repository.PublicData(file), [.. keys]).Results;
    }

    private void AssertWithin(double published, EstimateRow row, double error)
    {
        output.WriteLine($"{row.Estimate:G4} ({row.Se:G3})");
        Assert.InRange(row.Estimate!.Value, published - error, published + error);
    }
}
