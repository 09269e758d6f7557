namespace CounterfactualDensity.Learners;

/// <summary>Squared error for a standardised number, or log loss for a 0/1 target whose score is a logit.</summary>
internal enum Loss
{
    Squared,
    Logistic,
}

internal static class Losses
{
    // Keeps a Newton step finite where a probability is nearly 0 or 1.
    private const float LeastCurvature = 0.002f;

    public static float Expit(float logit) => 1 / (1 + MathF.Exp(-logit));

    /// <summary>Each row's weighted slope (downhill) and curvature of the loss at its score.</summary>
    public static void Derivatives(this Loss loss, Sample sample, float[] score, float[] slope, float[] curvature)
    {
        var target = sample.Target;
        var weight = sample.Weight;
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
                * (
                    loss == Loss.Squared
                        ? (target - value) * (target - value)
                        : Math.Max(value, 0) + MathF.Log(1 + MathF.Exp(-Math.Abs(value))) - target * value
                );
        }

        return total / sample.Totals().Weight;
    }
}
