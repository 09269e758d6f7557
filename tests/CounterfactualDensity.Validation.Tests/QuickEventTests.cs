using CounterfactualDensity.Validation.Events;
using CounterfactualDensity.Validation.Questions;
using CounterfactualDensity.Validation.Stress;
using MathNet.Numerics.Statistics;

namespace CounterfactualDensity.Validation.Tests;

/// <summary>A few replications of the censored designs. They catch a bias of about one standard error.</summary>
public class QuickEventTests
{
    private const int Replications = 8;
    private const int People = 200_000;

    [Fact]
    public void The_plain_curve_is_Aalen_and_Johansens()
    {
        Fate[] fates = [new(1, 0), new(1), new(2, 2), new(3), new(4, 0)];

        var curve = new RiskSteps(fates.Select(fate => (fate, 1.0)));

        Assert.Equal(1 / 5.0, curve.Risk(2), 1e-12);
        Assert.Equal(1 / 5.0 + 4 / 5.0 * (2 / 3.0) / 2, curve.Risk(3), 1e-12);
        Assert.Equal(4 - 3 / 5.0 - 4 / 15.0, curve.RestrictedMean(4), 1e-12);
    }

    [Fact]
    public void Dependent_censoring_biases_the_plain_method_and_not_ours()
    {
        var runs = Replicate(EventDesigns.Dependent);
        var coverage = runs.SelectMany(run => run.Coverage).ToArray();

        Assert.All([EventRun.LastRisk, EventRun.RestrictedMean], column =>
            Assert.All(Column(coverage, column), cell => Assert.InRange(Mark.Bias(cell), -1, 1))
        );
        Assert.InRange(Column(coverage, EventRun.CurveBand).Sum(cell => cell.Count(own => own.Covers)), 13, 16);
        Assert.InRange(Mark.Bias(Column(runs.SelectMany(run => run.Plain), EventRun.PlainBias)[0]), -10, -3);
    }

    [Fact]
    public void A_competing_event_leaves_the_risks_unbiased()
    {
        var cells = Column(Replicate(EventDesigns.Competing).SelectMany(run => run.Coverage), EventRun.LastRisk);

        Assert.All(cells, cell => Assert.InRange(Mark.Bias(cell), -1, 1));
    }

    // Over many runs the risk has a standard deviation of about 0.009.
    [Fact]
    public void Late_entrants_are_cautioned_and_count_in_the_standard_error()
    {
        var runs = Replicate(EventDesigns.EntryDate with { Rows = 15_000 });
        var treated = Column(runs.SelectMany(run => run.Coverage), EventRun.LastRisk)[1];

        Assert.All(treated, own => Assert.Contains("late entrants", own.Estimate.Caution, StringComparison.Ordinal));
        Assert.InRange(treated.Average(own => own.Estimate.StandardError), 0.007, 0.01);
        Assert.InRange(treated.Select(own => own.Estimate.Value - own.Truth).RootMeanSquare(), 0, 0.013);
    }

    private static EventMarks[] Replicate(EventDesign design)
    {
        var run = new EventRun(design, People);
        return [.. Enumerable.Range(1, Replications).Select(seed => run.Replicate(seed))];
    }

    // Each row's findings.
    private static Finding[][] Column(IEnumerable<Mark> marks, string column)
    {
        var rows = marks.Where(mark => mark.Column == column).GroupBy(mark => mark.Row, mark => mark.Finding);
        Assert.NotEmpty(rows);
        return [.. rows.Select(row => row.ToArray())];
    }
}
