namespace CounterfactualDensity.Learners;

/// <summary>P(event | x): a penalised logistic regression and a flexible learner, stacked on the logit scale.</summary>
/// <param name="mainEffects">
/// Fitted on all rows, to replace the inner folds' own. Null where half of the rows are plenty for them.
/// </param>
internal sealed class ProbabilityModel(InnerCrossFit predictor, AdditiveModel? mainEffects, Stacking stack)
{
    private const int FewestEvents = 8;

    // The variance within clusters, over what chance gives, where nearly all of a cluster goes one way.
    private const double MostWithinClusters = 0.2;
    private const int PlentyOfEventsForEachTerm = 200;

    // Inner folds are shrunk more than a fit on all rows, which must not be stretched to make up for that.
    private const double LargestFactorOfWholeFit = 1;

    public AdditiveModel MainEffects => mainEffects ?? predictor.MainEffects;

    /// <param name="happened">1 for the event, else 0.</param>
    /// <param name="byArm">Whether the last covariate is the arm, and other effects may differ by it.</param>
    public static ProbabilityModel Fit(
        RowSet rows,
        byte[] happened,
        LearnerSettings settings,
        ulong seed,
        bool byArm = false
    )
    {
        var sample = Sample.Of(rows, Array.ConvertAll(happened, value => (float)value));
        sample = sample with { Redundancy = Math.Max(sample.Redundancy, RowsForEachEvent(rows.Cluster, happened)) };
        var events = happened.AsSpan().Count((byte)1);
        var rarer = Math.Min(events, rows.Count - events);
        if (rarer < FewestEvents)
        {
            var (weight, sum) = sample.Totals();
            var logit = (float)Math.Log((sum + 0.5) / (weight - sum + 0.5));
            return new ProbabilityModel(InnerCrossFit.None, null, new Stacking(logit, 0, 0));
        }

        var (predictor, scored, parts) = InnerCrossFit.Fit(sample, happened, 2, Loss.Logistic, byArm, settings, seed);
        var refits = rarer < (long)PlentyOfEventsForEachTerm * rows.Terms;
        var stack = Stacking.Fit(
            sample.WithoutCovariates().Take(scored),
            parts,
            Loss.Logistic,
            refits ? LargestFactorOfWholeFit : Stacking.LargestFactor
        );
        var whole =
            refits && stack.Additive > 0
                ? new AdditiveFit(sample, Predictor.TermsOf(sample), Loss.Logistic).Run()
                : null;
        return new ProbabilityModel(
            stack is { Additive: 0, Flexible: 0 } ? InnerCrossFit.None : predictor,
            whole,
            stack
        );
    }

    public static ProbabilityModel Read(BinaryReader reader) =>
        new(
            InnerCrossFit.Read(reader),
            reader.ReadBoolean() ? AdditiveModel.Read(reader) : null,
            Stacking.Read(reader)
        );

    public void Write(BinaryWriter writer)
    {
        predictor.Write(writer);
        writer.Write(mainEffects is not null);
        mainEffects?.Write(writer);
        stack.Write(writer);
    }

    /// <summary>Each row's probability, strictly between 0 and 1.</summary>
    public double[] Predict(RowSet rows)
    {
        var parts = predictor.Predict(rows);
        if (mainEffects is not null)
            parts = parts with { Additive = mainEffects.Predict(rows) };
        return Array.ConvertAll(stack.Apply(parts), logit => 1 / (1 + Math.Exp(-Math.Clamp(logit, -25, 25))));
    }

    // Where whole clusters are treated, a cluster is one observation of the treatment however many rows it has.
    private static double RowsForEachEvent(int[]? cluster, byte[] happened)
    {
        if (cluster is null or [])
            return 1;
        var units = new Units(cluster.Length, cluster);
        var share = happened.Average(value => (double)value);
        var between = 0.0;
        var squaredSizes = 0.0;
        for (var unit = 0; unit < units.Count; unit++)
        {
            var size = units.Size(unit);
            var excess = -share * size;
            for (var member = 0; member < size; member++)
                excess += happened[units.Row(unit, member)];
            between += excess * excess / size;
            squaredSizes += (double)size * size;
        }

        var variance = share * (1 - share);
        var within = cluster.Length * variance - between;
        var byChance = (cluster.Length - units.Count) * variance;
        return within < MostWithinClusters * byChance ? squaredSizes / cluster.Length : 1;
    }
}
