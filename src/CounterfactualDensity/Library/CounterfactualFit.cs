using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Distances;
using CounterfactualDensity.Effects;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Library;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Sensitivity;
using CounterfactualDensity.Splines;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity;

/// <summary>
/// The distribution that an outcome would have under each treatment. <see cref="Run"/> does the costly work once; every
/// estimate then comes from a small summary, without the rows. It is immutable, and threads may share it.
/// </summary>
/// <remarks>
/// An arm is named by its value in the treatment. Check each result's <see cref="Estimate.Caution"/> before relying on
/// it.
/// </remarks>
public sealed partial class CounterfactualFit
{
    private readonly CrossFit _fit;
    private readonly FittedArms _arms;
    private readonly double _level;
    private readonly ulong _seed;
    private readonly double[] _riskTimes;
    private readonly bool _isNeverNegative;
    private readonly Lazy<LogSpline>[] _densities;
    private readonly HiddenConfounding? _sensitivity;

    private CounterfactualFit(ArrayStudy study, SubgroupFit fitted, FitOptions options, double[] riskTimes)
    {
        _fit = fitted.Fit;
        _arms = new FittedArms(
            study.Labels,
            [.. study.Check(fitted.Diagnostics), .. FollowUpChecks.Of(fitted.Diagnostics, _fit.Grid.Timeline)]
        );
        _riskTimes = riskTimes;
        _level = options.Level;
        _seed = SplitSeed.OfEffects(options.Seed);
        _isNeverNegative = !Array.Exists(study.Y, y => y < 0);
        _densities = [.. study.Labels.Select((_, arm) => new Lazy<LogSpline>(() => LogSpline.Of(_fit, arm)))];
        if (study.Question.Sensitivity(_fit.Grid) is { } model)
            _sensitivity = new HiddenConfounding(new SensitivityBounds(_fit, model, fitted.Bounds, _level), _arms);
    }

    /// <summary>Bounds on the estimates under hidden confounding.</summary>
    /// <exception cref="InvalidOperationException">The options had no SensitivityOdds.</exception>
    public HiddenConfounding Sensitivity =>
        _sensitivity ?? throw new InvalidOperationException("Bounds need FitOptions.SensitivityOdds.");

    /// <summary>
    /// The outcome's values with point mass, rising. An outcome with at most 12 values has only these, and no density.
    /// </summary>
    public IReadOnlyList<double> Atoms => Array.AsReadOnly(_fit.Grid.Atoms);

    /// <summary>The range over which densities are estimated. It leaves out wild values.</summary>
    public (double Low, double High) Range => (_fit.Grid.Scale.Low, _fit.Grid.Scale.High);

    /// <summary>Cross-fits the models of the treatment and the outcome.</summary>
    /// <param name="covariates">One list for each covariate, with a value for each row. NaN is missing.</param>
    /// <param name="treatment">Each row's arm, as any number.</param>
    /// <param name="outcome">Each row's outcome. NaN is missing, and is taken to be missing at random.</param>
    /// <param name="options">Null takes the defaults.</param>
    /// <param name="cancellation">Stops the work between folds.</param>
    /// <exception cref="ArgumentException">The data or an option cannot be used. The message says why.</exception>
    public static CounterfactualFit Run(
        IReadOnlyList<IReadOnlyList<double>> covariates,
        IReadOnlyList<int> treatment,
        IReadOnlyList<double> outcome,
        FitOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new FitOptions();
        return Fit(new ArrayStudy(covariates, treatment, outcome, options), options, [], cancellation);
    }

    /// <summary>The mean outcome had all of the population been in this arm.</summary>
    public Estimate Mean(int arm) => _arms.Judged(Means.Of(_fit, _arms.IndexOf(arm), _level).Estimate, arm);

    /// <summary>The mean under an arm less that under the reference: the average treatment effect.</summary>
    public Estimate MeanDifference(int arm, int reference) =>
        _arms.Judged(
            Means.Difference(_fit, _arms.IndexOf(arm), _arms.IndexOfOther(reference, arm), _level).Estimate,
            arm,
            reference
        );

    /// <summary>
    /// The mean under an arm over that under the reference: for an outcome of 0 and 1, the risk ratio. Every ratio's
    /// interval is made on the log scale. It is NaN, with a caution, where either arm's estimate is zero.
    /// </summary>
    /// <exception cref="InvalidOperationException">The outcome has a negative value.</exception>
    public Estimate MeanRatio(int arm, int reference) =>
        _isNeverNegative
            ? Compared(arm, reference, (own, other) => Ratios.OfMeans(_fit, own, other, _level))
            : throw new InvalidOperationException("A ratio of means needs an outcome that is never negative.");

    /// <summary>The odds of 1 under an arm over those under the reference.</summary>
    /// <exception cref="InvalidOperationException">The outcome has other values than 0 and 1.</exception>
    public Estimate OddsRatio(int arm, int reference) =>
        Means.IsYesOrNo(_fit.Grid)
            ? Compared(arm, reference, (own, other) => Ratios.OfOdds(_fit, own, other, _level))
            : throw new InvalidOperationException("An odds ratio needs an outcome of 0 and 1.");

    /// <summary>The probability under an arm of an outcome in (Low, High]. Either end may be infinite.</summary>
    public Estimate Probability(int arm, (double Low, double High) interval) =>
        _arms.Judged(Probabilities.Of(_fit, _arms.IndexOf(arm), EventOf(interval), _level).Estimate, arm);

    /// <summary>That probability under an arm less that under the reference.</summary>
    public Estimate ProbabilityDifference(int arm, int reference, (double Low, double High) interval) =>
        Compared(arm, reference, (own, other) => Probabilities.Difference(_fit, own, other, EventOf(interval), _level));

    /// <summary>That probability under an arm over that under the reference.</summary>
    public Estimate ProbabilityRatio(int arm, int reference, (double Low, double High) interval) =>
        Compared(arm, reference, (own, other) => Ratios.OfProbabilities(_fit, own, other, EventOf(interval), _level));

    /// <summary>The outcome's quantile under an arm, at a probability strictly between 0 and 1.</summary>
    public Estimate Quantile(int arm, double probability) =>
        _arms.Judged(
            Quantiles
                .Of(new DistributionFunction(_fit, _arms.IndexOf(arm)), FittedArms.Checked(probability), _level)
                .Estimate,
            arm
        );

    /// <summary>The quantile under an arm less that under the reference.</summary>
    public Estimate QuantileDifference(int arm, int reference, double probability)
    {
        var law = new DistributionFunction(_fit, _arms.IndexOf(arm));
        var referenceLaw = new DistributionFunction(_fit, _arms.IndexOfOther(reference, arm));
        return _arms.Judged(
            Quantiles.Difference(law, referenceLaw, FittedArms.Checked(probability), _level).Estimate,
            arm,
            reference
        );
    }

    /// <summary>The probability under an arm that the outcome equals one of the <see cref="Atoms"/>.</summary>
    public Estimate AtomProbability(int arm, double atom)
    {
        var index = Array.IndexOf(_fit.Grid.Atoms, atom);
        if (index < 0)
            throw new ArgumentException("This value is not one of the outcome's Atoms.", nameof(atom));
        return _arms.Judged(
            Probabilities.Of(_fit, _arms.IndexOf(arm), OutcomeEvent.Atom(_fit.Grid, index), _level).Estimate,
            arm
        );
    }

    /// <summary>
    /// The density under an arm at a value in <see cref="Range"/>, per unit of the outcome and without the atoms. It is
    /// the adaptive log-spline that a study reports by default. The interval is for the true density at that value, and
    /// allows for the smoothing.
    /// </summary>
    /// <exception cref="InvalidOperationException">The outcome has few values, so it has no density.</exception>
    public Estimate Density(int arm, double y)
    {
        var density = _densities[IndexOfContinuous(arm)].Value;
        var unit = ToUnit(y);
        if (density.Failure is not null)
            return Evidence.Missing(density.Failure);

        var curve = new PosteriorCurve(density, [unit]);
        var band = curve.Band(_level);
        var stretch = _fit.Grid.Scale.Jacobian(y);
        var estimate = new Estimate(
            stretch * band.Value[0],
            stretch * curve.StandardErrors()[0],
            stretch * band.Lower[0],
            stretch * band.Upper[0],
            double.NaN,
            density.Caution
        );
        return _arms.Judged(estimate, arm);
    }

    /// <summary>
    /// The debiased distance from the distribution under an arm to that under the reference. Near zero it may be
    /// negative.
    /// </summary>
    /// <exception cref="InvalidOperationException">The outcome has few values, so it has no density.</exception>
    public Estimate Distance(int arm, int reference, DistanceKind kind = DistanceKind.L2) =>
        _arms.Judged(
            DensityEffect
                .Fit(
                    _fit,
                    IndexOfContinuous(arm),
                    _arms.IndexOfOther(reference, arm),
                    KnownDistances.Of(kind),
                    new EffectSettings(),
                    _level,
                    _seed
                )
                .Estimate,
            arm,
            reference
        );

    /// <summary>
    /// The integral of h(p(u)) over [0, 1], where p is the density of <see cref="ToUnit"/> of the outcome under an arm,
    /// given that it is in range and no atom.
    /// </summary>
    /// <param name="arm">The arm's value in the treatment.</param>
    /// <param name="function">
    /// A smooth h, such as -p log p for the entropy. It is called with positive values only.
    /// </param>
    /// <param name="derivative">The derivative of h.</param>
    /// <exception cref="InvalidOperationException">The outcome has few values, so it has no density.</exception>
    public Estimate Functional(int arm, Func<double, double> function, Func<double, double> derivative)
    {
        ArgumentNullException.ThrowIfNull(function);
        ArgumentNullException.ThrowIfNull(derivative);
        return _arms.Judged(
            DensityFunctional.Fit(_fit, IndexOfContinuous(arm), function, derivative, _level).Estimate,
            arm
        );
    }

    /// <summary>
    /// Maps a value in <see cref="Range"/> onto [0, 1], the scale of distances and functionals. It is linear unless the
    /// outcome has heavy tails.
    /// </summary>
    public double ToUnit(double y) =>
        y >= Range.Low && y <= Range.High
            ? Math.Clamp(_fit.Grid.Scale.ToUnit(y), 0, 1)
            : throw new ArgumentOutOfRangeException(nameof(y), "The value lies outside the outcome's Range.");

    private static CounterfactualFit Fit(
        ArrayStudy study,
        FitOptions options,
        double[] riskTimes,
        CancellationToken cancellation
    )
    {
        var fitted = study.CrossFit([], cancellation)[0];
        return
            Evidence.HasVariance(fitted.Fit, Gather.All(study.Labels.Length))
            || options.Population != TargetPopulation.Trimmed
            ? new CounterfactualFit(study, fitted, options, riskTimes)
            : throw new ArgumentException(
                "Trimming leaves an arm next to no outcomes. "
                    + "With a rare treatment, use the population Treated or Overlap.",
                nameof(options)
            );
    }

    private Estimate Compared(int arm, int reference, Func<int, int, Summary> contrast) =>
        _arms.Judged(contrast(_arms.IndexOf(arm), _arms.IndexOfOther(reference, arm)).Estimate, arm, reference);

    private OutcomeEvent EventOf((double Low, double High) interval) =>
        interval.Low < interval.High
            ? OutcomeEvent.Between(_fit.Grid, interval.Low, interval.High)
            : throw new ArgumentException(
                "The interval must go from a lower number to a higher one.",
                nameof(interval)
            );

    private int IndexOfContinuous(int arm) =>
        _fit.Grid.HasDensity
            ? _arms.IndexOf(arm)
            : throw new InvalidOperationException(
                "The outcome has few values, so it has no density. Use AtomProbability or Mean."
            );
}
