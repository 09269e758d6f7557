using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Learners;

/// <summary>
/// How the value feature rises with the prognostic score s. A forest flattens a trend, so it gets only what this
/// leaves. The trend is Slope * s, or Slope * exp(Rate * s) for a long-tailed amount, whose score is on a log scale.
/// </summary>
/// <param name="Largest">The exponential does not go beyond this score.</param>
internal readonly record struct ValueTrend(float Slope, float Rate, float Largest)
{
    // A trend is shrunk to zero until its squared z statistic passes this.
    private const double Threshold = 4;
    private const double LargestRate = 2;

    public static ValueTrend Fit(float[] score, double[] y, Sample sample, OutcomeGrid grid)
    {
        // Without a density the atoms' probabilities give the mean, and a trend would set the two at odds.
        if (!grid.HasDensity)
            return default;
        var line = new ValueTrend(
            Line(score, Array.ConvertAll(y, own => (own - grid.Centre) / grid.Spread), sample),
            0,
            0
        );
        var isAmount = grid.Scale.Transform != OutcomeTransform.None && y.Min() >= 0;
        return line.Slope > 0 && isAmount ? Exponential(score, y, sample.Weight, grid.Spread) ?? line : line;
    }

    public float At(float score) => Rate == 0 ? Slope * score : Slope * MathF.Exp(Rate * Math.Min(score, Largest));

    private static float Line(float[] score, double[] value, Sample sample)
    {
        var weight = 0.0;
        var x = 0.0;
        var y = 0.0;
        var xx = 0.0;
        var xy = 0.0;
        var yy = 0.0;
        for (var row = 0; row < score.Length; row++)
        {
            double w = sample.Weight[row];
            weight += w;
            x += w * score[row];
            y += w * value[row];
            xx += w * score[row] * score[row];
            xy += w * score[row] * value[row];
            yy += w * value[row] * value[row];
        }

        xx -= x * x / weight;
        xy -= x * y / weight;
        yy -= y * y / weight;
        if (xx < 1e-6 * weight || xy <= 0 || yy <= 0)
            return 0;
        var evidence = weight / sample.DesignEffect() * xy * xy / (xx * yy);
        return (float)(xy / xx * Math.Max(0, 1 - Threshold / evidence));
    }

    // Gamma regression with a log link (McCullagh and Nelder 1989): y over its mean is uncorrelated with the score.
    // It needs only the mean to be right, so zeros do no harm.
    private static ValueTrend? Exponential(float[] score, double[] y, float[] weight, double spread)
    {
        var total = 0.0;
        var centre = 0.0;
        for (var row = 0; row < score.Length; row++)
        {
            total += weight[row];
            centre += weight[row] * score[row];
        }

        centre /= total;
        var rate = Bisection.LeastValue(0, LargestRate, 8, candidate => Ratios(candidate).MeanScore <= centre);
        return rate < LargestRate
            ? new ValueTrend((float)(Ratios(rate).Sum / total / spread), (float)rate, score.Max())
            : null;

        (double Sum, double MeanScore) Ratios(double candidate)
        {
            var sum = 0.0;
            var moment = 0.0;
            for (var row = 0; row < score.Length; row++)
            {
                var ratio = weight[row] * y[row] * Math.Exp(-candidate * score[row]);
                sum += ratio;
                moment += ratio * score[row];
            }

            return (sum, moment / sum);
        }
    }
}
