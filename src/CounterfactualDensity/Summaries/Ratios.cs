using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Summaries;

/// <summary>
/// An arm's mean, probability or odds over the reference's. The interval is Wald's on the log scale (Katz et al. 1978),
/// and the standard error is that of the ratio itself. Where a probability's own interval reaches further, as with a
/// few events among unequal weights, the ratio's follows it.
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
        if (Means.IsYesOrNo(fit.Grid))
            return OfProbabilities(fit, arm, reference, OutcomeEvent.Atom(fit.Grid, 1), level);

        var ratio = Of(fit, arm, reference, Negligible * fit.Grid.Spread, level, which => new Term(
            Means.Mean(fit, which),
            _ => 0
        ));
        return WithPlugIn(ratio, Means.PlugIn(fit, arm) / Means.PlugIn(fit, reference));
    }

    public static Summary OfProbabilities(CrossFit fit, int arm, int reference, OutcomeEvent outcomes, double level)
    {
        var ratio = Of(fit, arm, reference, Negligible, level, which => new Term(
            Probability(fit, which, outcomes),
            UpperLimit(fit, which, outcomes)
        ));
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

        Term Odds(int which)
        {
            var upper = UpperLimit(fit, which, yes);
            var odds = Probability(fit, which, yes) / Probability(fit, which, no);
            return new Term(odds, critical => upper(critical) / Math.Max(1 - upper(critical), Negligible));
        }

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
        Func<int, Term> quantity
    )
    {
        Term[] both = [quantity(arm), quantity(reference)];
        if (!both.All(own => own.Mean.Value > least && double.IsFinite(own.Mean.Value)))
            return Evidence.Missing(Undefined);

        var covariance = fit.Covariance(Array.ConvertAll(both, own => (1 / own.Mean.Value * own.Mean).Gradient));
        var errors = Array.ConvertAll(Matrix.Diagonal(covariance), variance => Math.Sqrt(Math.Max(variance, 0)));
        var log = HybridInterval.Of(
            both[0].Logarithm(errors[0]),
            both[1].Logarithm(errors[1]),
            covariance,
            fit.Student(arm, reference),
            level
        );
        var ratio = both[0].Mean.Value / both[1].Mean.Value;
        return new Estimate(ratio, ratio * log.StandardError, Math.Exp(log.Lower), Math.Exp(log.Upper), log.PValue)
            .WithCaution(errors.Max() > LargestRelativeError ? Rough : null)
            .Checked(fit, arm, reference);
    }

    private static Func<double, double> UpperLimit(CrossFit fit, int arm, OutcomeEvent outcomes)
    {
        var interval = Probabilities.Interval(fit, arm, outcomes);
        return critical => interval(critical).Upper;
    }

    /// <summary>One arm's side of a ratio.</summary>
    /// <param name="LeastUpper">What its upper limit must reach, at a critical value.</param>
    private sealed record Term(Linearised Mean, Func<double, double> LeastUpper)
    {
        public Func<double, Estimate> Logarithm(double error)
        {
            var value = Math.Log(Mean.Value);
            return critical => new Estimate(
                value,
                error,
                value - critical * error,
                Math.Max(value + critical * error, Math.Log(LeastUpper(critical))),
                double.NaN
            );
        }
    }
}
