namespace CounterfactualDensity.Learners;

/// <summary>
/// score = Intercept + Additive * (additive part) + Flexible * (flexible part), fitted to out-of-sample parts. Neither
/// factor is negative, and both fall to zero where the covariates predict nothing, as in a trial.
/// </summary>
internal sealed record Stacking(float Intercept, float Additive, float Flexible)
{
    public const double LargestFactor = 2;

    private const int MostSweeps = 12;

    /// <summary>Coordinate descent on the loss, with a unit normal prior on each factor.</summary>
    public static Stacking Fit(Sample sample, PredictionParts parts, Loss loss, double largestAdditive)
    {
        var intercept = loss.Constant(sample);
        var additive = 0.0;
        var flexible = 0.0;
        var slope = new float[sample.Count];
        var curvature = new float[sample.Count];
        var prior = sample.DesignEffect();
        for (var sweep = 0; sweep < MostSweeps; sweep++)
        {
            loss.Derivatives(
                sample,
                new Stacking((float)intercept, (float)additive, (float)flexible).Apply(parts),
                slope,
                curvature
            );
            var moved =
                Step(parts.Additive, ref additive, largestAdditive, ref intercept, slope, curvature, prior)
                + Step(parts.Flexible, ref flexible, LargestFactor, ref intercept, slope, curvature, prior);
            if (moved < 2e-3)
                break;
        }

        return new Stacking((float)intercept, (float)additive, (float)flexible);
    }

    public static Stacking Read(BinaryReader reader) =>
        new(reader.ReadSingle(), reader.ReadSingle(), reader.ReadSingle());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Intercept);
        writer.Write(Additive);
        writer.Write(Flexible);
    }

    public float[] Apply(PredictionParts parts)
    {
        var score = new float[parts.Additive.Length];
        for (var row = 0; row < score.Length; row++)
            score[row] = Intercept + Additive * parts.Additive[row] + Flexible * parts.Flexible[row];
        return score;
    }

    // One Newton step in a factor and the intercept together. Returns how far they moved.
    private static double Step(
        float[] part,
        ref double factor,
        double largest,
        ref double intercept,
        float[] slope,
        float[] curvature,
        double prior
    )
    {
        var totalSlope = 0.0;
        var partSlope = 0.0;
        var total = 0.0;
        var first = 0.0;
        var second = 0.0;
        for (var row = 0; row < part.Length; row++)
        {
            double value = part[row];
            totalSlope += slope[row];
            partSlope += slope[row] * value;
            total += curvature[row];
            first += curvature[row] * value;
            second += curvature[row] * value * value;
        }

        var mean = first / total;
        var newton = (partSlope - mean * totalSlope - prior * factor) / (second - first * mean + prior);
        var step = Math.Clamp(factor + Math.Clamp(newton, -1, 1), 0, largest) - factor;
        var shift = Math.Clamp(totalSlope / total, -1, 1);
        factor += step;
        intercept += shift - step * mean;
        for (var row = 0; row < part.Length; row++)
            slope[row] -= (float)(curvature[row] * (shift + step * (part[row] - mean)));
        return Math.Abs(step) + Math.Abs(shift);
    }
}
