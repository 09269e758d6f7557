using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Tests.Library;

public class TimeToEventTests
{
    [Theory]
    [InlineData(400, 0, false)]
    [InlineData(3000, 0, true)]
    [InlineData(3000, 0.5, false)]
    [InlineData(1000, 1.0 / 12, true)]
    [InlineData(30_000, 1.0 / 365, true)]
    public void With_no_covariates_the_risks_are_Aalen_and_Johansens(int rows, double unit, bool competes)
    {
        var random = new RandomStream(rows, "life table");
        double Waiting(double rate) => Recorded(-Math.Log(random.NextUniform()) / rate);
        double Recorded(double time) => unit > 0 ? unit * Math.Floor(time / unit) : time;
        int[] arm = [.. Enumerable.Range(0, rows).Select(row => row % 2)];
        var exits = Array.ConvertAll(arm, own =>
            new[] { (Waiting(0.15 + 0.1 * own), 1), (Waiting(competes ? 0.1 : 1e-9), 2), (Waiting(0.2), 0) }.MinBy(
                exit => exit.Item1
            )
        );
        double[] times = [0.75, 2, 3.3, 4];
        var outcome = new TimeToEvent
        {
            Time = [.. exits.Select(exit => exit.Item1)],
            Status = [.. exits.Select(exit => exit.Item2)],
            Horizon = 4,
            RiskTimes = times,
        };
        var fit = CounterfactualFit.RunTimeToEvent([], arm, outcome);

        foreach (var own in new[] { 0, 1 })
        {
            foreach (var time in times)
            {
                var (risk, error) = AalenJohansen([.. exits.Where((_, row) => arm[row] == own)], time);
                var found = fit.EventProbability(own, time);
                Assert.Equal(risk, found.Value, error / 5);
                Assert.Equal(error, found.StandardError, 0.05 * error);
            }
        }
    }

    [Fact]
    public void With_no_censoring_the_estimates_are_those_of_the_time_as_an_ordinary_outcome()
    {
        var (x, arm, time) = Confounded(4000);
        var outcome = new TimeToEvent
        {
            Time = time,
            Status = [.. time.Select(_ => 1)],
            Horizon = 3,
        };
        var timed = CounterfactualFit.RunTimeToEvent([x], arm, outcome);
        var ordinary = CounterfactualFit.Run([x], arm, [.. time.Select(own => Math.Min(own, 3))]);

        (Estimate Timed, Estimate Ordinary)[] pairs =
        [
            (timed.MeanDifference(1, 0), ordinary.MeanDifference(1, 0)),
            (timed.AtomProbability(1, 3), ordinary.AtomProbability(1, 3)),
        ];
        Assert.All(pairs, pair =>
        {
            Assert.Equal(pair.Ordinary.Value, pair.Timed.Value, pair.Ordinary.StandardError / 4);
            Assert.Equal(pair.Ordinary.StandardError, pair.Timed.StandardError, 0.05 * pair.Ordinary.StandardError);
        });
        Assert.Equal(1 - timed.AtomProbability(1, 3).Value, timed.EventProbability(1, 3).Value, 1e-12);
    }

    [Fact]
    public void The_units_of_time_change_nothing_and_a_quantile_beyond_the_horizon_is_not_given()
    {
        var (x, arm, time) = Confounded(1000);
        CounterfactualFit Fit(double unit) =>
            CounterfactualFit.RunTimeToEvent(
                [x],
                arm,
                new TimeToEvent
                {
                    Time = [.. time.Select(own => unit * own)],
                    Status = [.. time.Select((_, row) => Math.Min(row % 4, 1))],
                    Horizon = unit * 2,
                }
            );
        var years = Fit(1);
        var scaled = Fit(1000);

        Assert.Equal(years.EventProbabilityRatio(1, 0, 2).Lower, scaled.EventProbabilityRatio(1, 0, 2000).Lower, 1e-6);
        Assert.Equal(1000 * years.MeanDifference(1, 0).Value, scaled.MeanDifference(1, 0).Value, 1e-3);
        Assert.InRange(years.Quantile(0, 0.25).Value, 0.5, 1.5);
        Assert.Equal("This quantile is not reached by the horizon.", years.QuantileDifference(1, 0, 0.9).Caution);
        Assert.Contains("RiskTimes", Assert.Throws<ArgumentException>(() => years.EventProbability(1, 1)).Message);
    }

    [Theory]
    [InlineData(-1, 1, 2, "A time is negative")]
    [InlineData(1, -1, 2, "Status needs")]
    [InlineData(1, 0, 1e6, "beyond all follow-up")]
    [InlineData(1, 1, 0, "must be above 0")]
    public void Bad_follow_up_is_refused(double firstTime, int firstStatus, double horizon, string message)
    {
        var (x, arm, time) = Confounded(100);
        var outcome = new TimeToEvent
        {
            Time = [firstTime, .. time[1..]],
            Status = [firstStatus, .. time[1..].Select(_ => 1)],
            Horizon = horizon,
        };
        Assert.Contains(
            message,
            Assert.Throws<ArgumentException>(() => CounterfactualFit.RunTimeToEvent([x], arm, outcome)).Message
        );
    }

    private static (double[] X, int[] Arm, double[] Time) Confounded(int rows)
    {
        var random = new RandomStream(1, "times");
        double[] x = [.. Enumerable.Range(0, rows).Select(_ => random.NextUniform())];
        var arm = Array.ConvertAll(x, own => random.NextUniform() < 0.3 + 0.4 * own ? 1 : 0);
        return (x, arm, [.. x.Zip(arm, (own, a) => -Math.Log(random.NextUniform()) / Math.Exp(2 * own - 2 - 0.5 * a))]);
    }

    // With the delta method's variance, which is Greenwood's where nothing competes.
    private static (double Risk, double Error) AalenJohansen((double Time, int Status)[] exits, double by)
    {
        var steps = new List<(double Before, double Hazard, double Either, double AtRisk, double Risk)>();
        var atRisk = (double)exits.Length;
        var eventFree = 1.0;
        var risk = 0.0;
        foreach (var tied in exits.Where(exit => exit.Time <= by).GroupBy(exit => exit.Time).OrderBy(tied => tied.Key))
        {
            var hazard = tied.Count(exit => exit.Status == 1) / atRisk;
            var either = tied.Count(exit => exit.Status > 0) / atRisk;
            risk += eventFree * hazard;
            steps.Add((eventFree, hazard, either, atRisk, risk));
            eventFree *= 1 - either;
            atRisk -= tied.Count();
        }

        var variance = steps.Sum(step =>
        {
            var later = (risk - step.Risk) / (1 - step.Either);
            return (
                    step.Before * step.Before * step.Hazard * (1 - step.Hazard)
                    + later * later * step.Either * (1 - step.Either)
                    - 2 * step.Before * later * step.Hazard * (1 - step.Either)
                ) / step.AtRisk;
        });
        return (risk, Math.Sqrt(variance));
    }
}
