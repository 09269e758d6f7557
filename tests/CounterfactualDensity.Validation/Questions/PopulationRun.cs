using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Splines;
using CounterfactualDensity.Summaries;
using CounterfactualDensity.Validation.Densities;
using static CounterfactualDensity.Validation.Estimands.Replication;

namespace CounterfactualDensity.Validation.Questions;

/// <summary>Scores each population's differences from arm 0: in the mean, in quantiles and in the density.</summary>
internal sealed class PopulationRun
{
    public const string MeanDifference = "Mean";
    public const string Plain = "Plain method's mean";
    public const string Band = "Band";

    private const int BandPoints = 100;
    private const double BandTail = 0.025;
    private static readonly double[] Probabilities = [0.1, 0.5, 0.9];

    private readonly LatentDesign _design;
    private readonly TruePopulations _truth;
    private readonly Dictionary<TargetPopulation, Contrast[]> _contrasts;

    public PopulationRun(LatentDesign design)
    {
        _design = design;
        _truth = new TruePopulations(design);
        _contrasts = Enum.GetValues<TargetPopulation>().ToDictionary(kind => kind, kind => Of(_truth.Laws(kind)));
    }

    public IEnumerable<Mark> Replicate(long seed)
    {
        var drawn = _design.Draw(seed);
        var folds = new FittedFolds(drawn, seed);
        var plain = new PlainAipw(drawn);
        foreach (var (kind, truths) in _contrasts)
        {
            var fit = folds.Pass(folds.PopulationOf(kind)).Fit;
            var densities = Array.ConvertAll(Gather.All(fit.Arms), arm => LogSpline.Of(fit, arm));
            var fitted =
                kind == TargetPopulation.Trimmed ? Of(_truth.Laws(kind, folds.Chances(TruePopulations.People))) : [];
            for (var arm = 1; arm < fit.Arms; arm++)
            {
                var name = fit.Arms > 2 ? $"`{_design.Name}`, arm {arm}" : $"`{_design.Name}`";
                var row = $"{name}, {TruePopulations.NameOf(kind)}";
                var band = Difference(fit, densities[arm], densities[0]);
                foreach (var mark in Marks(row, fit, arm, band, truths[arm - 1]))
                    yield return mark;
                yield return Mark.Of(row, Plain, plain.MeanDifference(kind, arm), truths[arm - 1].Mean);
                foreach (
                    var mark in fitted.Length > 0 ? Marks($"{row} as fitted", fit, arm, band, fitted[arm - 1]) : []
                )
                    yield return mark;
            }
        }
    }

    private static IEnumerable<Mark> Marks(string row, CrossFit fit, int arm, ReportedCurve? band, Contrast truth)
    {
        yield return Mark.Stated(row, "True mean", truth.Mean);
        yield return Mark.Of(row, MeanDifference, Means.Difference(fit, arm, 0, Level).Estimate, truth.Mean);

        var law = new DistributionFunction(fit, arm);
        var reference = new DistributionFunction(fit, 0);
        foreach (var (probability, difference) in Probabilities.Zip(truth.Quantiles))
        {
            var estimate = Quantiles.Difference(law, reference, probability, Level).Estimate;
            yield return Mark.Of(row, $"Quantile {probability}", estimate, difference);
        }

        var holds = band is not null && truth.Densities.All(point => band.BandHolds(point.Y, point.Difference));
        yield return Mark.Whether(row, Band, holds, Mark.Target);
    }

    private static ReportedCurve? Difference(CrossFit fit, LogSpline density, LogSpline reference)
    {
        if ((density.Failure ?? reference.Failure) is not null)
            return null;
        var points = CurvePoints.Resolving([reference, density]);
        var band = new PosteriorCurve(density, points).Less(new PosteriorCurve(reference, points), Level);
        return new ReportedCurve(fit.Grid.Scale, points, band);
    }

    private static Contrast[] Of(LatentLaw[] laws) => Array.ConvertAll(laws[1..], law => Of(law, laws[0]));

    private static Contrast Of(LatentLaw law, LatentLaw reference)
    {
        var low = Math.Min(law.Quantile(BandTail), reference.Quantile(BandTail));
        var high = Math.Max(law.Quantile(1 - BandTail), reference.Quantile(1 - BandTail));
        var values = Array.ConvertAll(CurvePoints.Even(BandPoints), share => double.Lerp(low, high, share));
        return new Contrast(
            law.Mean - reference.Mean,
            Array.ConvertAll(Probabilities, probability => law.Quantile(probability) - reference.Quantile(probability)),
            Array.ConvertAll(values, y => (y, law.Density(y) - reference.Density(y)))
        );
    }

    /// <summary>The true differences of one arm from arm 0.</summary>
    private sealed record Contrast(double Mean, double[] Quantiles, (double Y, double Difference)[] Densities);
}
