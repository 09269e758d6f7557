namespace CounterfactualDensity.Learners;

/// <summary>
/// The lightest penalty whose noise stays within a budget. A term with information I keeps the share
/// g = I / (I + penalty) of its effect, and the fit adds about (sum of g^2) / n to the variance of an estimate. The
/// outcome plays no part, since effects that are too weak to detect can still confound.
/// </summary>
internal static class RidgePenalty
{
    // In rows: a level with ten rows keeps 95% of its effect.
    private const double Lightest = 0.5;

    /// <summary>[terms].</summary>
    /// <param name="budget">The most that the sum of g^2 may be, for each independent row or cluster.</param>
    public static float[] Of(Sample sample, RidgeDesign design, float[] information, double budget)
    {
        var weight = sample.Totals().Weight;
        var lightest = Lightest * weight / sample.Count;
        var penalties = new float[information.Length];
        Array.Fill(penalties, Within(information, budget * weight / sample.DesignEffect(), lightest));
        if (sample.Rows.Cluster is not { } cluster)
            return penalties;

        // What is the same for a whole cluster is learned from clusters, however many rows each has.
        var columns = sample.Rows.Covariates;
        Range[] shared =
        [
            .. Enumerable
                .Range(0, columns.Length)
                .Where(index => sample.Rows.IsClusterLevel(index))
                .Select(design.TermsOf),
        ];
        var clusters = new Units(cluster.Length, cluster).Count;
        var penalty = Within([.. shared.SelectMany(terms => information[terms])], budget * clusters, lightest);
        foreach (var terms in shared)
        {
            foreach (ref var own in penalties.AsSpan(terms))
                own = Math.Max(own, penalty);
        }

        return penalties;
    }

    private static float Within(float[] information, double budget, double lightest)
    {
        var penalty = (float)lightest;
        while (Noise(information, penalty) > budget && penalty < 1e9)
            penalty *= 1.25f;
        return penalty;
    }

    private static double Noise(float[] information, float penalty)
    {
        var noise = 0.0;
        foreach (var own in information)
        {
            var kept = own / (own + penalty);
            noise += kept * kept;
        }

        return noise;
    }
}
