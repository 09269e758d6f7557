using CounterfactualDensity.Inference;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Tests.Summaries;

public class HybridIntervalTests
{
    private static readonly StudentLaw Normal = new(double.PositiveInfinity);

    // Newcombe (1998), method 10.
    [Theory]
    [InlineData(56, 70, 48, 80, 0.0524, 0.3339)]
    [InlineData(5, 56, 0, 29, -0.0381, 0.1926)]
    [InlineData(0, 10, 0, 20, -0.1611, 0.2775)]
    public void Two_independent_shares_get_Newcombes_limits(
        int events,
        int rows,
        int otherEvents,
        int otherRows,
        double lower,
        double upper
    )
    {
        var estimate = HybridInterval.Of(
            Share(events, rows),
            Share(otherEvents, otherRows),
            [
                [0, 0],
                [0, 0],
            ],
            Normal,
            0.95
        );

        Assert.Equal(lower, estimate.Lower, 1e-4);
        Assert.Equal(upper, estimate.Upper, 1e-4);
        Assert.Equal(lower > 0, estimate.PValue < 0.05);
    }

    [Fact]
    public void Symmetric_intervals_give_Walds()
    {
        static Func<double, Estimate> Symmetric(double value, double error) =>
            critical => new Estimate(value, error, value - critical * error, value + critical * error, double.NaN);

        var hybrid = HybridInterval.Of(
            Symmetric(5, 2),
            Symmetric(1, 1),
            [
                [4, 0.5],
                [0.5, 1],
            ],
            Normal,
            0.9
        );
        var wald = Normal.Wald(4, 2, 0.9);

        Assert.Equal(wald.Lower, hybrid.Lower, 1e-9);
        Assert.Equal(wald.PValue, hybrid.PValue, 1e-6);
    }

    [Fact]
    public void A_risk_that_strayed_to_zero_keeps_its_noise() =>
        Assert.Equal(0.02, Probabilities.Wilson(0, 0.01, 5000, critical: 2).Upper, 1e-12);

    private static Func<double, Estimate> Share(double events, int rows) =>
        critical => Probabilities.Wilson(events / rows, 0, rows, critical);
}
