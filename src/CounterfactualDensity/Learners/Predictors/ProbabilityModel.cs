namespace CounterfactualDensity.Learners;

/// <summary>P(event | x): a penalised logistic regression and a flexible learner, stacked on the logit scale.</summary>
internal sealed class ProbabilityModel(InnerCrossFit score, Stacking stack)
{
    private const int FewestEvents = 8;

    /// <param name="happened">1 for the event, else 0.</param>
    public static ProbabilityModel Fit(RowSet rows, byte[] happened, LearnerSettings settings, ulong seed)
    {
        var sample = Sample.Of(rows, Array.ConvertAll(happened, value => (float)value));
        var events = happened.AsSpan().Count((byte)1);
        if (Math.Min(events, rows.Count - events) < FewestEvents)
        {
            var (weight, sum) = sample.Totals();
            return new ProbabilityModel(
                InnerCrossFit.None,
                new Stacking((float)Math.Log((sum + 0.5) / (weight - sum + 0.5)), 0, 0)
            );
        }

        var (score, scored, parts) = InnerCrossFit.Fit(sample, happened, 2, Loss.Logistic, settings, seed);
        var stack = Stacking.Fit(sample.Take(scored), parts, Loss.Logistic);
        return new ProbabilityModel(stack is { Additive: 0, Flexible: 0 } ? InnerCrossFit.None : score, stack);
    }

    public static ProbabilityModel Read(BinaryReader reader) => new(InnerCrossFit.Read(reader), Stacking.Read(reader));

    public void Write(BinaryWriter writer)
    {
        score.Write(writer);
        stack.Write(writer);
    }

    /// <summary>Each row's probability, strictly between 0 and 1.</summary>
    public double[] Predict(RowSet rows) =>
        Array.ConvertAll(stack.Apply(score.Predict(rows)), logit => 1 / (1 + Math.Exp(-Math.Clamp(logit, -25, 25))));
}
