namespace CounterfactualDensity.Learners;

/// <summary>
/// Weights of 1 / G pass a censored row's weight on to rows like it. Where no such row stays, as with late entrants,
/// the weight is lost: the law then stands in for those people, and its error is in no standard error. So the lost
/// weight goes to all of the arm's rows that stay, from which that law was learned (Efron's redistribution to the
/// right, 1967). Where G is right and above zero, nothing is lost but by chance.
/// </summary>
internal static class Redistribution
{
    /// <summary>No row counts for more than 40. Beyond that, censoring is left to the law.</summary>
    public const double LeastUncensored = 0.025;

    /// <summary>The factor on every row's chance of staying uncensored in each step: [Steps].</summary>
    /// <param name="spells">One arm's, which end in censoring or not.</param>
    /// <param name="periods">Their hazards of censoring, out of sample.</param>
    public static double[] Of(Spells spells, PeriodHazards[] periods)
    {
        var (before, after) = WeightsAtRisk(spells, new ArmHazards(periods, []));
        var kept = new double[spells.Steps];
        var left = 1.0;
        var applied = 1.0;
        for (var step = 0; step < kept.Length; step++)
        {
            if (after[step] > 0)
                left *= after[step] / before[step];

            // A surplus comes from a few large weights, which are no reason to trust the other rows less.
            kept[step] = Math.Min(left, 1) / applied;
            applied = Math.Min(left, 1);
        }

        return kept;
    }

    // The sums of w / G over the rows that could be censored in each step, and over those that then stay.
    private static (double[] Before, double[] After) WeightsAtRisk(Spells spells, ArmHazards censoring)
    {
        var before = new double[spells.Steps];
        var after = new double[spells.Steps];
        var hazards = new double[spells.Steps];
        foreach (var (row, length) in spells.Lengths.Index())
        {
            censoring.Fill(row, isCorrected: false, hazards);
            var stays = spells.Sample.Target[row] > 0 ? length - 1 : length;
            double weight = spells.Sample.Weight[row];
            var most = weight / LeastUncensored;
            for (var step = 0; step < length; step++)
            {
                before[step] += weight;
                weight = hazards[step] < 1 ? Math.Min(weight / (1 - hazards[step]), most) : most;
                if (step < stays)
                    after[step] += weight;
            }
        }

        return (before, after);
    }
}
