namespace CounterfactualDensity.Effects;

/// <summary>
/// Turns the observed distance between two noisy laws into an estimate and an interval, by Neyman's construction. Along a path of
/// true laws whose difference is the observed one times a stretch, the estimate is the truth that gives the observed distance on
/// average, and the interval holds the truths under which it is not extreme. Unlike Wald's, it holds near equality too.
/// </summary>
internal static class TestInversion
{
    // Three quarters of the way from the mean to the lower quantile under equality: near its 5% point, for a 95% interval.
    private const double LeastCredible = 0.75;

    private static readonly double[] Stretches = [0, 0.3, 0.5, 0.7, 0.85, 1, 1.15, 1.35, 1.6, 2, 2.6, 3.5, 5, 8];

    public static Estimate Invert(double observed, Func<double, SamplingLaw> lawAt)
    {
        var path = new List<SamplingLaw>();
        foreach (var stretch in Stretches)
        {
            var law = lawAt(stretch);
            if (
                path.Count > 0
                && !(law.Truth > path[^1].Truth && law.Mean > path[^1].Mean && double.IsFinite(law.Truth))
            )
                continue;
            path.Add(law);
            if (path.Count > 1 && law.Low > Math.Max(observed, path[0].Mean))
                break;
        }

        var (value, standardError) = Solve(path, law => law.Mean, observed);

        // A distance smaller than noise alone would give must not shrink the interval to nothing.
        var upper = Solve(
            path,
            law => law.Low,
            Math.Max(observed, double.Lerp(path[0].Mean, path[0].Low, LeastCredible))
        ).Truth;
        var lower = observed > path[0].High ? Solve(path, law => law.High, observed).Truth : 0;
        return new Estimate(value, standardError, lower, upper, double.NaN);
    }

    // Linear between the path's points. The first stretch extends below zero, which keeps the estimate unbiased under equality.
    private static (double Truth, double StandardError) Solve(
        List<SamplingLaw> path,
        Func<SamplingLaw, double> curve,
        double observed
    )
    {
        var next = path.FindIndex(1, law => curve(law) >= observed);
        if (next < 0)
            return (path[^1].Truth + observed - curve(path[^1]), path[^1].Deviation);
        var from = path[next - 1];
        var to = path[next];
        var share = (observed - curve(from)) / (curve(to) - curve(from));
        var deviation = double.Lerp(from.Deviation, to.Deviation, Math.Max(share, 0));
        return (double.Lerp(from.Truth, to.Truth, share), deviation * (to.Truth - from.Truth) / (to.Mean - from.Mean));
    }
}
