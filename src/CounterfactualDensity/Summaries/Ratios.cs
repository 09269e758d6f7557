using CounterfactualDensity.Inference;

namespace CounterfactualDensity.Summaries;

/// <summary>
/// An arm's mean, probability or odds over the reference's. The interval is Wald's on the log scale (Katz et al. 1978),
/// and the standard error is that of the ratio itself.
/// </summary>
internal static class Ratios
{
    private const string Undefined =
        "The estimate in an arm is zero or as good as zero, so the ratio has no logarithm. Use the difference.";

    private const string Rough = "The ratio rests on few events or large values in an arm, so its interval is rough.";

    // That of about nine events.
    private const double LargestRelativeError = 1.0 / 3;

    // What rounding leaves of zero, in the features' units.
    private const double Negligible = 1e-7;

    /// <summary>For an outcome that is never negative.</summary>
    public static Summary OfMeans(CrossFit fit, int arm, int reference, double level)
    {
        var ratio = Of(fit, arm, reference, Negligible * fit.Grid.Spread, level, which => Means.Mean(fit, which));
        return WithPlugIn(ratio, Means.PlugIn(fit, arm) / Means.PlugIn(fit, reference));
    }

    public static Summary OfProbabilities(CrossFit fit, int arm, int reference, OutcomeEvent outcomes, double level)
    {
        var ratio = Of(fit, arm, reference, Negligible, level, which => Probability(fit, which, outcomes));
        var cut = Probabilities.Of(fit, arm, outcomes, level).Estimate.Caution;
        return WithPlugIn(
            ratio.WithCaution(cut ?? Probabilities.Of(fit, reference, outcomes, level).Estimate.Caution),
            Probabilities.PlugIn(fit, arm, outcomes) / Probabilities.PlugIn(fit, reference, outcomes)
        );
    }

    /// <summary>The marginal odds ratio of the higher value, for an outcome with two.</summary>
    public static Summary OfOdds(CrossFit fit, int arm, int reference, double level)
    {
        var no = OutcomeEvent.Atom(fit.Grid, 0);
        var yes = OutcomeEvent.Atom(fit.Grid, 1);
        return WithPlugIn(Of(fit, arm, reference, Negligible, level, Odds), PlugIn(arm) / PlugIn(reference));

        Linearised Odds(int which) => Probability(fit, which, yes) / Probability(fit, which, no);

        double PlugIn(int which) => Probabilities.PlugIn(fit, which, yes) / Probabilities.PlugIn(fit, which, no);
    }

    private static Summary WithPlugIn(Estimate ratio, double plugIn) =>
        new(ratio, double.IsFinite(ratio.Value) && plugIn > 0 ? plugIn : double.NaN);

    // What the outcome model spreads into an event that no row of the arm had is no estimate of it.
    private static Linearised Probability(CrossFit fit, int arm, OutcomeEvent outcomes)
    {
        var mean = fit.MeanOf(arm, outcomes.Coefficients);
        var isSeen = Probabilities.Rows(fit, arm, outcomes) > Negligible;
        return mean with { Value = isSeen ? Math.Clamp(mean.Value, 0, 1) : 0 };
    }

    private static Estimate Of(
        CrossFit fit,
        int arm,
        int reference,
        double least,
        double level,
        Func<int, Linearised> quantity
    )
    {
        Linearised[] both = [quantity(arm), quantity(reference)];
        if (!both.All(own => own.Value > least && double.IsFinite(own.Value)))
            return Evidence.Missing(Undefined);

        var ratio = both[0] / both[1];
        var error = fit.StandardError(ratio.Gradient);
        var log = fit.Student(arm, reference).Wald(Math.Log(ratio.Value), error / ratio.Value, level);
        var isRough = both.Any(own => fit.StandardError(own.Gradient) > LargestRelativeError * own.Value);
        return new Estimate(ratio.Value, error, Math.Exp(log.Lower), Math.Exp(log.Upper), log.PValue)
            .WithCaution(isRough ? Rough : null)
            .Checked(fit, arm, reference);
    }
}
