using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Tests.WholeStudies;
using CounterfactualDensity.Reporting.Comparison;
using CounterfactualDensity.Reporting.Tests.Disclosure;

namespace CounterfactualDensity.Reporting.Tests.Report;

public sealed class FollowUpWordingTests : Workbench
{
    private readonly Patients _patients = new Patients().Followed();

    [Fact]
    public void The_report_leads_with_the_adjusted_risks_and_folds_the_unadjusted_away()
    {
        var report = new PublishedFiles(Outcome(_patients, FollowedPatients.Outcome)).Report;
        string[] inOrder =
        [
            "The risk by 4 is",
            "The restricted mean is",
            "<figcaption>Adjusted risk over time, with simultaneous 95% bands",
            "Numbers at risk, to the nearest 5",
            "Censoring is assumed to be explained by the covariates",
            "<details><summary>The unadjusted curves",
            "<figcaption>Density of the event",
        ];
        var places = Array.ConvertAll(inOrder, text => report.IndexOf(text, StringComparison.Ordinal));

        Assert.Equal(places.Where(place => place > 0).Order(), places);
        Assert.DoesNotContain("Probability of exactly", report);
    }

    [Fact]
    public void The_overview_says_that_its_figure_is_a_time_and_no_risk()
    {
        var outcomes = FollowedPatients.Outcome.Replace("[{", "[y, {name: death, ");
        var report = new PublishedFiles(Outcome(_patients, outcomes)).Report;

        Assert.Contains(">death (event-free time)</a>", report);
        Assert.DoesNotContain("y (event-free time)", report);
    }

    [Fact]
    public void A_comparison_says_that_the_horizon_changed()
    {
        var before = Run(_patients, FollowedPatients.Outcome);
        var after = Run(_patients, FollowedPatients.Outcome.Replace("horizon: 4", "horizon: 5"));
        Assert.StartsWith("The horizon of years is 5; it was 4.", Assert.Single(SettingChanges.Of(before, after)));
        Assert.NotEqual(Scale(before, Estimands.MeanDifference), Scale(after, Estimands.MeanDifference));
        Assert.Equal(Scale(before, Estimands.EventRiskDifference), Scale(after, Estimands.EventRiskDifference));

        static string Scale(StudyResults results, Estimand estimand) =>
            RunEffect.Of(results).First(effect => effect.Name.Estimand == estimand.Name).Scale;
    }
}
