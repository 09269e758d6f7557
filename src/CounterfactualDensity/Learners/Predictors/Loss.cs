namespace CounterfactualDensity.Learners;

/// <summary>Squared error for a standardised number, or log loss for a 0/1 target whose score is a logit.</summary>
internal enum Loss
{
    Squared,
    Logistic,

    /// <summary>For a 0/1 target with an <see cref="Sample.Exposure"/>, whose score is a log hazard ratio.</summary>
    Poisson,
}

internal static class Losses
{
    // Keeps a Newton step finite where a probability is nearly 0 or 1.
    private const float LeastCurvature = 0.002f;

    private const float LargestLogRatio = 7;

    public static float Expit(float logit) => 1 / (1 + MathF.Exp(-logit));

    /// <summary>The exponential of a log hazard ratio, kept from running away.</summary>
    public static float Ratio(float score) => MathF.Exp(Math.Clamp(score, -LargestLogRatio, LargestLogRatio));

    /// <summary>The best score that is the same for all rows.</summary>
    public static double Constant(this Loss loss, Sample sample)
    {
        var (weight, sum) = sample.Totals();
        return loss switch
        {
            Loss.Logistic => Math.Log((sum + 0.5) / (weight - sum + 0.5)),
            Loss.Poisson => Math.Log((sum + 0.5) / ((sample with { Target = sample.Exposure! }).Totals().Sum + 0.5)),
            _ => sum / weight,
        };
    }

    /// <summary>Each row's weighted slope (downhill) and curvature of the loss at its score.</summary>
    public static void Derivatives(this Loss loss, Sample sample, float[] score, float[] slope, float[] curvature)
    {
        var target = sample.Target;
        var weight = sample.Weight;
        if (loss == Loss.Poisson)
        {
            for (var row = 0; row < score.Length; row++)
            {
                var expected = sample.Exposure![row] * Ratio(score[row]);
                slope[row] = weight[row] * (target[row] - expected);
                curvature[row] = weight[row] * Math.Max(expected, LeastCurvature);
            }

            return;
        }

        for (var row = 0; row < score.Length; row++)
        {
            var mean = loss == Loss.Logistic ? Expit(score[row]) : score[row];
            slope[row] = weight[row] * (target[row] - mean);
            curvature[row] =
                loss == Loss.Logistic ? weight[row] * Math.Max(mean * (1 - mean), LeastCurvature) : weight[row];
        }
    }

    /// <summary>The weighted least-squares problem whose solution is a Newton step from these scores.</summary>
    public static Sample Residuals(this Loss loss, Sample sample, float[] score)
    {
        var residual = new float[score.Length];
        var curvature = new float[score.Length];
        loss.Derivatives(sample, score, residual, curvature);
        for (var row = 0; row < residual.Length; row++)
            residual[row] /= curvature[row];
        return sample with { Target = residual, Weight = curvature };
    }

    /// <summary>The weighted mean loss.</summary>
    public static double Mean(this Loss loss, Sample sample, float[] score)
    {
        var total = 0.0;
        for (var row = 0; row < score.Length; row++)
        {
            var target = sample.Target[row];
            var value = score[row];
            total +=
                sample.Weight[row]
                * loss switch
                {
                    Loss.Squared => (target - value) * (target - value),
                    Loss.Logistic => Math.Max(value, 0) + MathF.Log(1 + MathF.Exp(-Math.Abs(value))) - target * value,
                    _ => HalfDeviance(target, sample.Exposure![row] * Ratio(value)),
                };
        }

        return total / sample.Totals().Weight;
    }

    private static float HalfDeviance(float events, float expected) =>
        events > 0 ? expected - 1 - MathF.Log(expected) : expected;
}
