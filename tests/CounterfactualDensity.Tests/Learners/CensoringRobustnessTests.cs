using CounterfactualDensity.Inference;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Tests.Learners;

/// <summary>The fitted hazards, with one side or both made wrong by fitting it on shuffled covariates.</summary>
public class CensoringRobustnessTests
{
    private const double Horizon = 2;

    // The frail, half of all, have the event five times as fast and drop out five times as fast.
    private static readonly double Truth = 1 - (Math.Exp(-0.1 * Horizon) + Math.Exp(-0.5 * Horizon)) / 2;

    private static readonly Cohort All = Draw(24_000);
    private static readonly Cohort Training = All.Take(All.All[..8000]);
    private static readonly Cohort HeldOut = All.Take(All.All[8000..]);
    private static readonly CensoredLaw Right = Fit(Training.Rows);
    private static readonly CensoredLaw Blind = Fit(
        Training.Rows with
        {
            Covariates = HeldOut.Rows.Slice(..8000).Covariates,
        }
    );

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void The_risk_is_right_if_the_law_is_or_if_the_censoring_is(bool isLawRight, bool isCensoringRight)
    {
        var law = (isLawRight ? Right : Blind) with { Censoring = (isCensoringRight ? Right : Blind).Censoring };
        Assert.InRange(ErrorsOff(law), -2, 2);
    }

    [Fact]
    public void With_both_wrong_it_is_off_by_more_than_three_standard_errors() =>
        Assert.InRange(ErrorsOff(Blind), -20, -5);

    [Fact]
    public void A_stored_law_predicts_the_same() =>
        Assert.Equal(ErrorsOff(Right), ErrorsOff(Cohort.RoundTrip(Right.Write, CensoredLaw.Read)));

    private static CensoredLaw Fit(RowSet rows) =>
        CensoredLaw.Fit(rows, Training.Y, All.Grid.Timeline!, Cohort.Boosted, 1);

    private static double ErrorsOff(CensoredLaw law)
    {
        var known = TreatmentModel.Fit(Training.Rows, [0.5, 0.5], Cohort.Boosted, 1);
        var sums = HeldOut.Pass(new Nuisances(known, new OutcomeModel([0.5, 0.5], null, null, law))).Influence;
        var fit = new CrossFit(
            All.Grid,
            [
                [sums],
            ]
        );
        var risk = RiskCurve.By(All.Grid, Horizon).Coefficients;
        var pooled = fit.Wald(0.5 * (fit.MeanOf(0, risk) + fit.MeanOf(1, risk)), 0.95);
        return (pooled.Value - Truth) / pooled.StandardError;
    }

    private static Cohort Draw(int rows)
    {
        var random = new RandomStream(1, "dependent censoring");
        double[] frail = [.. Enumerable.Range(0, rows).Select(_ => (double)random.NextIndex(2))];
        double[] Waiting(double rate) =>
            Array.ConvertAll(frail, own => -Math.Log(random.NextUniform()) / (rate * (1 + 4 * own)));
        var events = Waiting(0.1);
        var censoring = Waiting(0.2);
        var (grid, y) = EventTimes.Of(
            [.. events.Zip(censoring, Math.Min)],
            [.. events.Zip(censoring, (time, end) => time <= end ? Cause.Event : Cause.Censored)],
            Horizon,
            [],
            15
        );
        byte[] arm = [.. frail.Select((_, row) => (byte)(row % 2))];
        return new Cohort(new RowSet([Binning.OfNumbers(frail)], arm, 2, null, null), y, grid);
    }
}
