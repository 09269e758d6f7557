using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Summaries;
using CounterfactualDensity.Tests.Learners;

namespace CounterfactualDensity.Tests.Influence;

public class ScoreTests
{
    // The effect is 6 x, and the treated have a mean x of 0.6.
    private static readonly Cohort Modified = Cohort.Draw(4000, 2, (x, random) =>
    {
        var arm = random.NextUniform() < 0.2 + 0.6 * x[0] ? 1 : 0;
        return (arm, 6 * arm * x[0] + 2 * x[0] + random.NextNormal());
    });

    [Fact]
    public void Another_score_gives_another_population_through_the_same_sums()
    {
        var treated = Modified
            .Fit(new CrossFitSettings { Score = new AipwScore(0.01) { Population = new(TargetPopulation.Treated, 1) } })
            .Fit;

        Cohort.AssertNear(3, Cohort.Difference(Modified.Fit().Fit));
        Cohort.AssertNear(3.6, Cohort.Difference(treated));
        Assert.InRange(Cohort.Difference(treated).StandardError, 0.03, 0.07);
        Assert.Equal(
            Modified.Y.Where((_, row) => Modified.Rows.Arm[row] == 1).Average(),
            Means.Of(treated, 1, 0.95).Estimate.Value,
            1e-9
        );
    }
}
