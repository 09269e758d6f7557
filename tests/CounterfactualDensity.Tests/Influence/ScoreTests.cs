using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Numerics;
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
        var treated = Modified.Fit(new CrossFitSettings { Score = new TreatedScore() }).Fit;

        Cohort.AssertNear(3, Cohort.Difference(Modified.Fit().Fit));
        Cohort.AssertNear(3.6, Cohort.Difference(treated));
        Assert.InRange(Cohort.Difference(treated).StandardError, 0.03, 0.07);
        Assert.Equal(
            Modified.Y.Where((_, row) => Modified.Rows.Arm[row] == 1).Average(),
            Means.Of(treated, 1, 0.95).Estimate.Value,
            1e-9
        );
    }

    /// <summary>psi_a = A mu_a + e 1(A = a) / pi_a (h(Y) - mu_a), for complete outcomes.</summary>
    private sealed class TreatedScore : IScore
    {
        public double Floor(HeldOutBlock block, int row, int arm) => 0;

        public ScoreWeights Evaluate(HeldOutBlock block, int row, Span<double> psi)
        {
            var arm = block.Rows.Arm[row];
            var features = block.Grid.Features;
            var odds = block.Propensity(row, 1) / block.Propensity(row, arm);
            psi.Clear();
            VectorMath.AddScaled(psi, arm, block.Mu(row));
            var own = psi.Slice(arm * features, features);
            VectorMath.AddScaled(own, -odds, block.Mu(row).Slice(arm * features, features));
            block.AddFeatures(row, odds, own);
            return new ScoreWeights(Population: arm, Residual: odds);
        }
    }
}
