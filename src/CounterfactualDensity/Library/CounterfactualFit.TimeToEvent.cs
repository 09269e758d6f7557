using CounterfactualDensity.Library;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity;

public sealed partial class CounterfactualFit
{
    /// <summary>
    /// As <see cref="Run"/>, for a censored time. The outcome is then the time up to the horizon, with a point mass at
    /// it for all who are without the event. So <see cref="Mean"/> is the restricted mean. Censoring is taken to be
    /// explained by the covariates and the arm.
    /// </summary>
    /// <exception cref="ArgumentException">The data or an option cannot be used. The message says why.</exception>
    public static CounterfactualFit RunTimeToEvent(
        IReadOnlyList<IReadOnlyList<double>> covariates,
        IReadOnlyList<int> treatment,
        TimeToEvent outcome,
        FitOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(outcome);
        options ??= new FitOptions();
        var study = new ArrayStudy(covariates, treatment, outcome.Time, options, followUp: outcome);
        return Fit(study, options, [.. outcome.RiskTimes, outcome.Horizon], cancellation);
    }

    /// <summary>The chance under an arm of the event by the horizon, or by one of its risk times.</summary>
    public Estimate EventProbability(int arm, double time) =>
        _arms.Judged(Probabilities.Of(_fit, _arms.IndexOf(arm), EventBy(time), _level).Estimate, arm);

    /// <summary>That risk under an arm less that under the reference.</summary>
    public Estimate EventProbabilityDifference(int arm, int reference, double time) =>
        Compared(arm, reference, (own, other) => Probabilities.Difference(_fit, own, other, EventBy(time), _level));

    /// <summary>That risk under an arm over that under the reference.</summary>
    public Estimate EventProbabilityRatio(int arm, int reference, double time) =>
        Compared(arm, reference, (own, other) => Ratios.OfProbabilities(_fit, own, other, EventBy(time), _level));

    private OutcomeEvent EventBy(double time) =>
        _riskTimes.Contains(time)
            ? RiskCurve.By(_fit.Grid, time)
            : throw new ArgumentException(
                "The time is neither the Horizon nor one of the RiskTimes of a TimeToEvent.",
                nameof(time)
            );
}
