using CounterfactualDensity.Inference;

namespace CounterfactualDensity.Effects;

/// <summary>
/// Turns the observed distance between two noisy laws into an estimate and an interval, by inverting a test
/// (Neyman 1937). Along a path of true laws whose difference is a multiple of the observed one, the estimate is the
/// truth that gives the observed distance on average, and the interval holds the truths under which it is not extreme.
/// Unlike Wald's, it holds near equality too.
/// </summary>
internal static class TestInversion
{
    public static Estimate Invert(double observed, Func<double, SamplingLaw> lawAt)
    {
        var path = new List<SamplingLaw>();
        foreach (var multiple in Tuning.PathMultiples)
        {
            var law = lawAt(multiple);
            if (path.Count > 0 && !Rises(path[^1], law))
                continue;
            path.Add(law);
            if (path.Count > 1 && law.Low > Math.Max(observed, path[0].Mean))
                break;
        }

        var (value, standardError) = Solve(path, law => law.Mean, observed);

        var leastObserved = double.Lerp(path[0].Mean, path[0].Low, Tuning.LeastObservedDistance);
        var upper = Solve(path, law => law.Low, Math.Max(observed, leastObserved)).Truth;
        var lower = observed > path[0].High ? Solve(path, law => law.High, observed).Truth : 0;
        return new Estimate(value, standardError, lower, upper, double.NaN);
    }

    private static bool Rises(SamplingLaw from, SamplingLaw to) =>
        to.Truth > from.Truth && to.Mean > from.Mean && double.IsFinite(to.Truth);

    // Linear between the path's points. The first segment extends below zero, which keeps the estimate unbiased under
    // equality.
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
