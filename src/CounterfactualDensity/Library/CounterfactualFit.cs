using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Distances;
using CounterfactualDensity.Effects;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Library;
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
public sealed class CounterfactualFit
{
    private readonly CrossFit _fit;
    private readonly IReadOnlyList<Check> _checks;
    private readonly int[] _labels;
    private readonly double _level;
    private readonly ulong _seed;
    private readonly Lazy<LogSpline>[] _densities;

    private CounterfactualFit(CrossFit fit, IReadOnlyList<Check> checks, int[] labels, FitOptions options)
    {
        _fit = fit;
        _checks = checks;
        _labels = labels;
        _level = options.Level;
        _seed = SplitSeed.OfEffects(options.Seed);
        _densities = [.. labels.Select((_, arm) => new Lazy<LogSpline>(() => LogSpline.Of(fit, arm)))];
    }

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
        var study = new ArrayStudy(covariates, treatment, outcome, options);
        var (fit, diagnostics) = study.CrossFit([], cancellation)[0];
        return new CounterfactualFit(fit, study.Check(diagnostics), study.Labels, options);
    }

    /// <summary>The mean outcome had everyone been in this arm.</summary>
    public Estimate Mean(int arm) => Judged(Means.Of(_fit, IndexOf(arm), _level).Estimate, arm);

    /// <summary>The mean under an arm less that under the reference: the average treatment effect.</summary>
    public Estimate MeanDifference(int arm, int reference) =>
        Judged(Means.Difference(_fit, IndexOf(arm), IndexOfOther(reference, arm), _level).Estimate, arm, reference);

    /// <summary>The outcome's quantile under an arm, at a probability strictly between 0 and 1.</summary>
    public Estimate Quantile(int arm, double probability) =>
        Judged(Quantiles.Of(new DistributionFunction(_fit, IndexOf(arm)), Checked(probability), _level).Estimate, arm);

    /// <summary>The quantile under an arm less that under the reference.</summary>
    public Estimate QuantileDifference(int arm, int reference, double probability)
    {
        var law = new DistributionFunction(_fit, IndexOf(arm));
        var referenceLaw = new DistributionFunction(_fit, IndexOfOther(reference, arm));
        return Judged(Quantiles.Difference(law, referenceLaw, Checked(probability), _level).Estimate, arm, reference);
    }

    /// <summary>The probability under an arm that the outcome equals one of the <see cref="Atoms"/>.</summary>
    public Estimate AtomProbability(int arm, double atom)
    {
        var index = Array.IndexOf(_fit.Grid.Atoms, atom);
        if (index < 0)
            throw new ArgumentException("This value is not one of the outcome's Atoms.", nameof(atom));
        return Judged(Probabilities.Of(_fit, IndexOf(arm), OutcomeEvent.Atom(_fit.Grid, index), _level).Estimate, arm);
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
        return Judged(estimate, arm);
    }

    /// <summary>
    /// The debiased distance from the distribution under an arm to that under the reference. Near zero it may be
    /// negative.
    /// </summary>
    /// <exception cref="InvalidOperationException">The outcome has few values, so it has no density.</exception>
    public Estimate Distance(int arm, int reference, DistanceKind kind = DistanceKind.L2) =>
        Judged(
            DensityEffect
                .Fit(
                    _fit,
                    IndexOfContinuous(arm),
                    IndexOfOther(reference, arm),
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
        return Judged(DensityFunctional.Fit(_fit, IndexOfContinuous(arm), function, derivative, _level).Estimate, arm);
    }

    /// <summary>
    /// Maps a value in <see cref="Range"/> onto [0, 1], the scale of distances and functionals. It is linear unless the
    /// outcome has heavy tails.
    /// </summary>
    public double ToUnit(double y) =>
        y >= Range.Low && y <= Range.High
            ? Math.Clamp(_fit.Grid.Scale.ToUnit(y), 0, 1)
            : throw new ArgumentOutOfRangeException(nameof(y), "The value lies outside the outcome's Range.");

    private static double Checked(double probability) =>
        probability is > 0 and < 1
            ? probability
            : throw new ArgumentOutOfRangeException(nameof(probability), "The probability must be between 0 and 1.");

    private int IndexOf(int arm) =>
        Array.IndexOf(_labels, arm) is >= 0 and var index
            ? index
            : throw new ArgumentException(
                $"The treatment has no such arm. Its values are {string.Join(", ", _labels)}.",
                nameof(arm)
            );

    private int IndexOfOther(int reference, int arm) =>
        reference != arm
            ? IndexOf(reference)
            : throw new ArgumentException("The reference must differ from the arm.", nameof(reference));

    private int IndexOfContinuous(int arm) =>
        _fit.Grid.HasDensity
            ? IndexOf(arm)
            : throw new InvalidOperationException(
                "The outcome has few values, so it has no density. Use AtomProbability or Mean."
            );

    /// <summary>Adds the cautions of the diagnostics that concern these arms.</summary>
    private Estimate Judged(Estimate estimate, params int[] arms) =>
        Checks.Judge(estimate, _checks, Array.ConvertAll(arms, IndexOf));
}
