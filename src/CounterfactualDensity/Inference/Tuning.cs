namespace CounterfactualDensity.Inference;

/// <summary>
/// The constants that move an interval or a p-value and that no formula fixes. docs/method.md lists them, and a test
/// holds it to this file. After a change, raise the versions of the tasks that it reaches and rerun the validation
/// study. Bandwidths are on the unit scale, and n is an arm's number of outcomes.
/// </summary>
internal static class Tuning
{
    // Every interval.

    /// <summary>
    /// The most degrees of freedom of a t or F law. Beyond it they change an interval by less than one part in 10,000.
    /// </summary>
    public const double MostDegreesOfFreedom = 1e5;

    /// <summary>
    /// The models among which a band's error rate is divided, when the data chose the model. The choice is most often
    /// between two sizes.
    /// </summary>
    public const double ModelsPerBand = 2;

    /// <summary>
    /// The least n p (1 - p) at which Wilson's interval takes its sample size from the standard error. With less than
    /// about one event the standard error says nothing, so the count of rows is used.
    /// </summary>
    public const double LeastExpectedEvents = 0.5;

    // Pilot densities.

    /// <summary>
    /// The least value of a model's pilot density. It keeps logarithms and ratios finite where an arm has no data.
    /// </summary>
    public const double PilotFloor = 1e-3;

    /// <summary>
    /// The bandwidth of a pilot from the outcome model, over n^(-1/5). It is about the normal reference rule for a
    /// density that fills the unit scale.
    /// </summary>
    public const double PlugInBandwidth = 0.18;

    /// <summary>
    /// The share of the cells, on each side, whose mean width scales the bandwidth at a point. The bandwidth must
    /// follow a peak or a tail, but not the noise in one cell's width.
    /// </summary>
    public const double LocalBandwidthReach = 0.0625;

    /// <summary>
    /// The bandwidth, over n^(-1/5), from which cross-validation of a projection's pilot starts. The search only
    /// narrows, so it starts too wide.
    /// </summary>
    public const double WidestBandwidth = 0.5;

    /// <summary>
    /// How often that search may divide the bandwidth by the square root of 2. A sixteenth of the start is narrower
    /// than an average cell.
    /// </summary>
    public const int BandwidthSteps = 8;

    /// <summary>
    /// The share of the cross-validated bandwidth that is used. The bootstrap carries the pilot's noise into the
    /// intervals, but mostly not its bias.
    /// </summary>
    public const double Undersmoothing = 0.6;

    /// <summary>
    /// The least share of the once-smoothed density that twicing may leave. Twicing overshoots in a tail, where a pilot
    /// near zero would swell a ratio.
    /// </summary>
    public const double LeastTwicedShare = 0.25;

    // The log-spline density.

    /// <summary>
    /// The rows that are spread evenly over the range before a fit. They keep its logarithm finite where an arm has no
    /// data.
    /// </summary>
    public const double EvenRows = 0.02;

    /// <summary>
    /// The share of an arm's probability over which the variance of its weights is averaged. Over less, one heavy row
    /// would set it.
    /// </summary>
    public const double DispersionReach = 0.15;

    /// <summary>
    /// The power of the roughness to which its prior density on the log scale is proportional (Chung et al. 2013). The
    /// marginal likelihood alone often peaks at no roughness, and a band would then allow for none.
    /// </summary>
    public const double RoughnessPower = 0.2;

    /// <summary>
    /// The fall in the log marginal likelihood up to which a band allows for more roughness. It is the usual 95% limit
    /// of a profile likelihood.
    /// </summary>
    public const double RoughnessDrop = 1.92;

    /// <summary>
    /// The ratio of a density's heights within three cells above which a band allows for a jump there. A normal law
    /// falls so fast only far out in its tails.
    /// </summary>
    public const double JumpRatio = 64;

    /// <summary>
    /// The width of the flat prior on each polynomial term that a penalty leaves free, with the arm's standard
    /// deviation as the unit. It holds the curvature of a normal law and the slope of an exponential one, which are 1.
    /// </summary>
    public const double FreeTermWidth = 2;

    /// <summary>
    /// The share of the range over which one more row is spread, to give the least error of a density. Where an arm has
    /// no data the estimated error vanishes with the estimate.
    /// </summary>
    public const double UnseenRowWidth = 0.25;

    // Projections.

    /// <summary>
    /// The density below which a barrier acts on a model, under a distance that needs it positive. The objective falls
    /// without limit as the model nears zero where the doubly robust density is negative.
    /// </summary>
    public const double ModelFloor = 1e-3;

    /// <summary>
    /// The curvature of the penalty on a mixture's parameter outside its bounds. It holds the parameter near the bound,
    /// and leaves Newton's method a smooth function.
    /// </summary>
    public const double BoundPenalty = 10;

    /// <summary>
    /// The bootstrap's antithetic pairs come in multiples of this. Models of similar size then share their draws.
    /// </summary>
    public const int BootstrapBlock = 16;

    /// <summary>
    /// The least number of those pairs for each parameter. Their moments are then matched in more directions than the
    /// model has.
    /// </summary>
    public const int BootstrapPairsPerParameter = 2;

    /// <summary>
    /// The ratio of the bootstrap's squared error to the sandwich variance above which the variance is raised. So few
    /// draws cannot show a smaller excess.
    /// </summary>
    public const double BootstrapAgreement = 1.1;

    /// <summary>
    /// The multiple of the bootstrap's bias that counts, for a distance with a corner. The bootstrap starts from a
    /// pilot that is already noisy, and so shows about half of it.
    /// </summary>
    public const double CornerBiasFactor = 2;

    /// <summary>
    /// The standard errors by which a smaller mixture must fit worse for an unsteady one to count as identified. It is
    /// the usual test at about 5%.
    /// </summary>
    public const double ClearlyWorseErrors = 2;

    /// <summary>
    /// The share of uniform density mixed into a candidate before it is scored under a distance that needs it positive.
    /// A density of zero where the truth has mass would be infinitely far away.
    /// </summary>
    public const double UniformShare = 0.01;

    // Distances between arms, and functionals.

    /// <summary>
    /// The spline pieces with which a distance's series starts, over n^(1/4). Fewer leave a bias, and more add noise
    /// near equality.
    /// </summary>
    public const double DistancePieces = 2.1;

    /// <summary>
    /// The same for a functional of one density. It has no second arm whose smoothing error would cancel its own.
    /// </summary>
    public const double FunctionalPieces = 3;

    /// <summary>The fewest spline pieces. Even a tiny sample needs room for a shift and a change of spread.</summary>
    public const int FewestPieces = 4;

    /// <summary>
    /// How often the pieces may be halved. From about 200 outcomes, that reaches the 64 cells of the default grid.
    /// </summary>
    public const int MostHalvings = 3;

    /// <summary>
    /// The p-value below which the terms of a halving are kept. It is strict, because terms that are chosen for their
    /// noise inflate the distance.
    /// </summary>
    public const double HalvingSignificance = 0.002;

    /// <summary>
    /// The rows' worth of density below which no arm is taken to fall, under a distance that needs it positive. The
    /// data cannot tell half an observation from none.
    /// </summary>
    public const double FloorRows = 0.5;

    /// <summary>
    /// The least number of antithetic pairs in a distance's bootstrap. With matched moments, the simulation error is
    /// then small beside the standard error.
    /// </summary>
    public const int DistanceDraws = 128;

    /// <summary>
    /// The share of an estimated bias that counts as further noise. Outside l2, the bias depends on the unknown shape
    /// of the true densities.
    /// </summary>
    public const double BiasUncertainty = 0.35;

    /// <summary>
    /// The weight of the noise when the arms' difference is shrunk to give the bootstrap's truth, under a distance of
    /// the difference alone. Noise inflates the absolute difference most where the true one is zero.
    /// </summary>
    public const double DifferenceShrinkage = 0.3;

    /// <summary>
    /// The multiples of the arms' observed difference at which the test is inverted. Limits are interpolated between
    /// them, so they crowd around the observed difference.
    /// </summary>
    public static readonly IReadOnlyList<double> PathMultiples =
    [
        0,
        0.3,
        0.5,
        0.7,
        0.85,
        1,
        1.15,
        1.35,
        1.6,
        2,
        2.6,
        3.5,
        5,
        8,
    ];

    /// <summary>
    /// The standard errors moved in the least favourable direction for each multiple above 1. The multiples up to 2
    /// then span the usual upper limits.
    /// </summary>
    public const double ErrorsPerMultiple = 4;

    /// <summary>
    /// The most that such a move may raise the logarithm of a density. A density near zero would otherwise grow without
    /// limit.
    /// </summary>
    public const double LargestLogTilt = 3;

    /// <summary>
    /// The most that the skewness coefficient of a bootstrap quantile may be, times the critical value. Beyond it the
    /// Cornish-Fisher quantile would not rise with the level.
    /// </summary>
    public const double LargestSkewTerm = 0.5;

    /// <summary>
    /// The least distance that the upper limit takes as observed, as a share of the way from its mean under equality to
    /// its lower quantile. A distance below what noise alone gives must not shrink the interval to nothing.
    /// </summary>
    public const double LeastObservedDistance = 0.75;

    // Tests.

    /// <summary>
    /// The cosine terms on which distributions are compared. The squares of later ones would count for less than a
    /// sixteenth.
    /// </summary>
    public const int TestCosines = 16;

    /// <summary>
    /// The frequency of the cosine term whose square counts half. A plain shift must not be drowned by the noise of the
    /// faster terms.
    /// </summary>
    public const double HalfWeightFrequency = 4;

    /// <summary>
    /// The least share of rows by which a test function is scaled. A small point mass counts for more than its share,
    /// but a tiny one must not rule the test.
    /// </summary>
    public const double LeastTestShare = 0.05;

    /// <summary>
    /// The share of all weight that subgroups must hold for the heterogeneity test to allow for shared clusters. Their
    /// covariance is inferred from the variance in all rows.
    /// </summary>
    public const double LeastCoveredShare = 0.95;
}
