using CounterfactualDensity.Numerics;
using CounterfactualDensity.Summaries;
using CounterfactualDensity.Validation.Questions;
using CounterfactualDensity.Validation.Stress;

namespace CounterfactualDensity.Validation.Tests;

/// <summary>A few replications of the questions' designs. They catch a bias of about one standard error.</summary>
public class QuickQuestionTests
{
    private const int Replications = 8;

    [Fact]
    public void One_fit_of_the_folds_gives_the_librarys_numbers()
    {
        var drawn = LatentDesigns.Survey.Draw(1);
        var folds = new FittedFolds(drawn, 1);
        var options = new FitOptions
        {
            Population = TargetPopulation.Treated,
            Weights = drawn.Weight,
            Clusters = drawn.Cluster,
        };

        var shared = Means.Difference(folds.Pass(folds.PopulationOf(options.Population)).Fit, 1, 0, 0.95).Estimate;
        var library = CounterfactualFit.Run(drawn.Covariates, drawn.Arm, drawn.Y, options).MeanDifference(1, 0);

        Assert.Equal((library.Value, library.Lower), (shared.Value, shared.Lower));
    }

    [Fact]
    public void The_treateds_truth_is_that_of_their_potential_outcomes()
    {
        var design = LatentDesigns.Survey;
        var people = design.People(new RandomStream(1, "truth")).Take(200_000).Where(own => own.Arm == 1).ToArray();
        var law = new TruePopulations(design).Laws(TargetPopulation.Treated)[0];
        var limit = law.Quantile(0.9);

        Assert.Equal(law.Mean, Mean(y => y), 0.02);
        Assert.Equal(0.9, Mean(y => y <= limit ? 1 : 0), 0.005);

        double Mean(Func<double, double> of) =>
            people.Sum(own => own.Weight!.Value * of(own.Outcomes[0])) / people.Sum(own => own.Weight!.Value);
    }

    [Fact]
    public void Each_population_of_a_survey_has_its_own_effect()
    {
        var cells = Replicate(new PopulationRun(LatentDesigns.Survey).Replicate);

        Assert.All([PopulationRun.MeanDifference, "Quantile 0.5", PopulationRun.Plain], column =>
            Assert.All(Column(cells, column), cell => Assert.InRange(Mark.Bias(cell), -1, 1))
        );
        Assert.All(Column(cells, PopulationRun.Band), cell => Assert.InRange(Covered(cell), 7, 8));
    }

    [Fact]
    public void Risk_and_odds_ratios_are_unbiased()
    {
        var cells = Replicate(new RatioRun(LatentDesigns.Risk).Replicate);

        Assert.All(["`all`", "`treated`", "`overlap`"], column =>
            Assert.All(Column(cells, column), cell => Assert.InRange(Mark.Bias(cell), -1, 1))
        );
    }

    [Fact]
    public void Bounds_reach_the_worst_confounder_and_go_little_further()
    {
        var cells = Replicate(new BoundRun(LatentDesigns.Hidden, people: 200_000).Replicate);

        Assert.All(Column(cells, BoundRun.Holds), cell => Assert.InRange(Covered(cell), 7, 8));
        Assert.All(Column(cells, BoundRun.LowBound), cell => Assert.InRange(Mark.Bias(cell), -1.5, 1));
        Assert.All(Column(cells, BoundRun.HighBound), cell => Assert.InRange(Mark.Bias(cell), -1, 1.5));
        Assert.Equal(0, Covered(Column(cells, BoundRun.OrdinaryHolds)[0]));
    }

    private static int Covered(Finding[] cell) => cell.Count(finding => finding.Covers);

    private static Mark[] Replicate(Func<long, IEnumerable<Mark>> run) =>
        [.. Enumerable.Range(1, Replications).SelectMany(seed => run(seed))];

    // Each row's findings.
    private static Finding[][] Column(Mark[] marks, string column)
    {
        var rows = marks.Where(mark => mark.Column == column).GroupBy(mark => mark.Row, mark => mark.Finding);
        Assert.NotEmpty(rows);
        return [.. rows.Select(row => row.ToArray())];
    }
}
