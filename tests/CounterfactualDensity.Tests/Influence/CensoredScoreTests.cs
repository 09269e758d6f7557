using CounterfactualDensity.Influence;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Tests.Influence;

public class CensoredScoreTests
{
    private static readonly OutcomeGrid Grid = GridOfMonths();
    private static readonly Timeline Timeline = Grid.Timeline!;
    private static readonly double[] Horizon = Grid.FeaturesOf(Timeline.Horizon);

    [Fact]
    public void The_score_matches_the_formula_written_out_and_its_probabilities_add_up_to_one()
    {
        var hazards = Hazards.Draw(1);
        foreach (var (y, _) in Paths(hazards))
        {
            var followUp = Timeline.Decode(y);
            var twin = followUp.IsCensored
                ? new double[Grid.Features]
                : VectorMath.Scaled(1 / hazards.Uncensored(followUp.Step), Grid.FeaturesOf(Timeline.Seen(y)));
            for (var step = 0; step < followUp.ChancesOfCensoring; step++)
            {
                var censoredHere = followUp.IsCensored && step == followUp.StepsAtRisk ? 1 : 0;
                VectorMath.AddScaled(
                    twin,
                    (censoredHere - hazards.Censoring[step]) / hazards.Uncensored(step),
                    hazards.LawFrom(step)
                );
            }

            AssertClose(twin, Observed(hazards, y));
            Assert.Equal(1, Mass(twin), 1e-12);
        }
    }

    [Fact]
    public void The_law_is_that_of_the_hazards()
    {
        var hazards = Hazards.Draw(2);
        var mu = new double[Grid.Features];
        ScoreAt(hazards).AddLaw(mu);
        AssertClose(hazards.LawFrom(0), mu);
    }

    [Fact]
    public void With_no_censoring_it_is_the_ordinary_feature_vector()
    {
        var hazards = Hazards.Draw(3) with { Censoring = new double[Timeline.Steps] };
        foreach (var y in new[] { 0, 2.5, Timeline.LastEventTime, Timeline.Horizon })
            Assert.Equal(Grid.FeaturesOf(y), Observed(hazards, y), (left, right) => Math.Abs(left - right) < 1e-14);
        AssertClose(Horizon, Observed(hazards, Timeline.Code(3, Exit.Competing)));
    }

    [Fact]
    public void Its_mean_is_right_if_the_law_is_or_if_the_censoring_is_and_not_otherwise()
    {
        var truth = Hazards.Draw(4);
        var wrong = Hazards.Draw(5);
        double[] Mean(Hazards fitted) =>
            Matrix.Combine(
                [.. Paths(truth).Select(path => path.Chance)],
                [.. Paths(truth).Select(path => Observed(fitted, path.Y))]
            );

        AssertClose(truth.LawFrom(0), Mean(truth with { Censoring = wrong.Censoring }));
        AssertClose(truth.LawFrom(0), Mean(wrong with { Censoring = truth.Censoring }));
        Assert.InRange(VectorMath.Difference(truth.LawFrom(0), Mean(wrong)).Max(Math.Abs), 1e-3, 1);
    }

    [Fact]
    public void Certain_censoring_and_impossible_hazards_leave_a_bounded_score_of_mass_one()
    {
        var hazards = Hazards.Draw(6);
        hazards.Censoring[4] = 1.3;
        hazards.Event[2] = -0.05;
        hazards.Event[^3] = 4;
        var survivor = Observed(hazards, Timeline.Horizon);

        Assert.All(Paths(Hazards.Draw(6)), path => Assert.Equal(1, Mass(Observed(hazards, path.Y)), 1e-10));
        Assert.InRange(survivor[Grid.AtomFeature(0)], 1, 1 / CensoredScore.LeastUncensored);
    }

    private static OutcomeGrid GridOfMonths()
    {
        double[] times = [.. Enumerable.Range(0, 200).Select(row => 1.0 + row % 8)];
        return EventTimes.Of(times, [.. times.Select((_, row) => (Cause)(row % 3))], 7, [], 15).Grid;
    }

    private static CensoredScore ScoreAt(Hazards hazards)
    {
        var score = new CensoredScore(Grid);
        hazards.Event.CopyTo(score.Event, 0);
        hazards.Competing.CopyTo(score.Competing, 0);
        hazards.Censoring.CopyTo(score.Censoring, 0);
        return score;
    }

    private static double[] Observed(Hazards hazards, double y)
    {
        var observed = new double[Grid.Features];
        ScoreAt(hazards).AddObserved(y, observed);
        return observed;
    }

    private static double Mass(double[] features)
    {
        var masses = new double[Grid.Slots];
        new OrderedSlots(Grid).Masses(features, masses);
        return masses.Sum();
    }

    private static void AssertClose(double[] expected, double[] actual) =>
        Assert.Equal(expected, actual, (left, right) => Math.Abs(left - right) < 1e-10);

    // Every way in which follow-up can end, with its chance.
    private static IEnumerable<(double Y, double Chance)> Paths(Hazards hazards)
    {
        var going = 1.0;
        for (var step = 0; step < Timeline.Steps; step++)
        {
            yield return (
                step % 2 == 0 ? Timeline.Code(step, Exit.CensoredBefore) : Timeline.Code(step - 1, Exit.CensoredAfter),
                going * hazards.Censoring[step]
            );
            going *= 1 - hazards.Censoring[step];
            yield return (Timeline.EventTimes[step], going * hazards.Event[step]);
            yield return (Timeline.Code(step, Exit.Competing), going * hazards.Competing[step]);
            going *= 1 - hazards.Event[step] - hazards.Competing[step];
        }

        yield return (Timeline.Horizon, going);
    }

    private sealed record Hazards(double[] Event, double[] Competing, double[] Censoring)
    {
        public static Hazards Draw(int seed)
        {
            var random = new RandomStream(seed, "hazards");
            double[] Some() => Array.ConvertAll(Timeline.Ends, _ => 0.15 * random.NextUniform());

            // A step that no event fell in has no time for one.
            return new Hazards(
                [.. Some().Zip(Timeline.EventTimes, (hazard, time) => time > 0 ? hazard : 0)],
                Some(),
                Some()
            );
        }

        /// <summary>G, through the chance of censoring before this step.</summary>
        public double Uncensored(int step) => Censoring[..(step + 1)].Aggregate(1.0, (all, own) => all * (1 - own));

        /// <summary>Q, for a row that comes to this step with no event.</summary>
        public double[] LawFrom(int step) =>
            step == Timeline.Steps
                ? Horizon
                : Matrix.Combine(
                    [Event[step], Competing[step], 1 - Event[step] - Competing[step]],
                    [Grid.FeaturesOf(Timeline.EventTimes[step]), Horizon, LawFrom(step + 1)]
                );
    }
}
