using CounterfactualDensity.Distances;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Library;
using CounterfactualDensity.Models;
using CounterfactualDensity.Selection;
using CounterfactualDensity.Splines;
using CounterfactualDensity.Summaries;
using CounterfactualDensity.Validation.Stress;
using static CounterfactualDensity.Validation.Estimands.Replication;

namespace CounterfactualDensity.Validation.Densities;

/// <summary>How one arm's default density fared in one replication.</summary>
/// <param name="Error">The integral of the absolute error, between the true quantiles 0.0005 and 0.9995.</param>
/// <param name="BandHolds">Between the true quantiles 0.025 and 0.975.</param>
/// <param name="BandHoldsInTails">Over the span of the error, as far as the curve goes.</param>
/// <param name="IntervalsHold">The share of the central span where the pointwise interval holds.</param>
internal sealed record CurveScore(
    double Error,
    double KernelError,
    bool BandHolds,
    bool BandHoldsInTails,
    double IntervalsHold,
    bool HasFalseMode
);

/// <param name="DifferenceHolds">Over both arms' central spans.</param>
/// <param name="ArmsDiffer">Whether the difference's band excludes zero anywhere.</param>
internal sealed record StudyScore(CurveScore[] Arms, bool DifferenceHolds, bool ArmsDiffer);

/// <summary>Fits replications of one shape at one size with the defaults, and with the weighted kernel.</summary>
internal sealed class ShapeRun(Shape shape, int rows)
{
    private const int Points = 600;
    private const double FalseProminence = 0.02;
    private static readonly int[] Arms = [0, 1];

    private readonly double[][] _whole = Array.ConvertAll(Arms, arm => Span(shape.Law(arm), 0.0005));
    private readonly double[][] _central = Array.ConvertAll(Arms, arm => Span(shape.Law(arm), 0.025));

    public static CrossFit CrossFit(StressStudy study, long seed)
    {
        var options = new FitOptions
        {
            Seed = seed,
            Threads = 1,
            Clusters = study.Cluster,
        };
        return new ArrayStudy(study.Covariates, study.Arm, study.Y, options).CrossFit([])[0].Fit;
    }

    /// <summary>Each arm's curve, then their difference.</summary>
    public static ReportedCurve[] Curves(CrossFit fit)
    {
        var densities = Array.ConvertAll(Arms, arm => LogSpline.Of(fit, arm));
        var points = CurvePoints.Resolving(densities);
        var curves = Array.ConvertAll(densities, density => new PosteriorCurve(density, points));
        Band[] bands = [curves[0].Band(Level), curves[1].Band(Level), curves[1].Less(curves[0], Level)];
        return Array.ConvertAll(bands, band => new ReportedCurve(fit.Grid.Scale, points, band));
    }

    public StudyScore Replicate(long seed) => Score(shape.Draw(rows, seed), seed);

    public StudyScore Score(StressStudy study, long seed)
    {
        var fit = CrossFit(study, seed);
        var curves = Curves(fit);
        var kernels = WeightedKernel.OfArms(study, fit.Grid.Atoms);
        var difference = curves[2];
        return new StudyScore(
            Array.ConvertAll(Arms, arm => Score(arm, curves[arm], kernels[arm])),
            _central
                .SelectMany(span => span)
                .All(y => difference.BandHolds(y, shape.Density(1, y) - shape.Density(0, y))),
            difference.Band.Ranges(difference.Band.Value).Count > 0
        );
    }

    /// <summary>Each arm's mean band width, over that of the paper's convex aggregate of three families.</summary>
    public double[] WidthsOverConvex(long seed)
    {
        var fit = CrossFit(shape.Draw(rows, seed), seed);
        var curves = Curves(fit);
        return Array.ConvertAll(Arms, arm =>
            _central[arm].Sum(curves[arm].BandWidth) / _central[arm].Sum(Convex(fit, arm).BandWidth)
        );
    }

    private static double[] Span(TrueLaw law, double tail)
    {
        var low = law.Quantile(tail);
        var high = law.Quantile(1 - tail);
        return Array.ConvertAll(CurvePoints.Even(Points), share => double.Lerp(low, high, share));
    }

    private static ReportedCurve Convex(CrossFit fit, int arm)
    {
        var kl = KnownDistances.Of(DistanceKind.KL);
        ModelSpec[] largest =
        [
            new(ModelFamily.Series, BasisKind.Cosine, KnownDistances.L2, 15),
            new(ModelFamily.Exponential, BasisKind.Legendre, kl, 10),
            new(ModelFamily.Mixture, BasisKind.Cosine, kl, 4),
        ];
        var candidates =
            from family in largest
            from size in Enumerable.Range(1, family.Size)
            select Candidate.Fit(fit, null, arm, family with { Size = size }, KnownDistances.L2);
        var settings = new SelectionSettings(SelectionRule.Convex, KnownDistances.L2);
        var model = ModelChoice.Choose(fit, null, arm, [.. candidates], settings, Level);
        var points = CurvePoints.Even();
        var band = Bands.Of(fit, model.DensityAt(points), Level, model.Resolution, chosen: true);
        return new ReportedCurve(fit.Grid.Scale, points, band);
    }

    private CurveScore Score(int arm, ReportedCurve curve, WeightedKernel kernel)
    {
        var whole = _whole[arm];
        var central = _central[arm];
        var trueModes = Modes.Count(Array.ConvertAll(whole, Truth), 0);
        return new CurveScore(
            Error(curve.Density),
            Error(kernel.Density),
            central.All(y => curve.BandHolds(y, Truth(y))),
            whole.Where(curve.Spans).All(y => curve.BandHolds(y, Truth(y))),
            central.Average(y => curve.IntervalHolds(y, Truth(y)) ? 1.0 : 0),
            Modes.Count(curve.Heights, FalseProminence) > trueModes
        );

        double Truth(double y) => shape.Density(arm, y);

        double Error(Func<double, double> estimate) =>
            (whole[^1] - whole[0]) * whole.Average(y => Math.Abs(estimate(y) - Truth(y)));
    }
}
