using CounterfactualDensity.Inference;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Selection;
using CounterfactualDensity.Splines;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>The arms' densities and their differences from the reference's, in the outcome's own units.</summary>
internal sealed class DensityCurves(StudyDesign design, CrossFit fit)
{
    private double Level => design.Study.Level;

    public DensityCurve[] Adaptive(IReadOnlyList<LogSpline> densities)
    {
        var points = CurvePoints.Resolving(densities);
        var curves = densities.ToDictionary(density => density.Arm, density => new PosteriorCurve(density, points));
        return
        [
            .. curves.Select(own => OfArm(own.Key, LogSpline.Name, points, own.Value.Band(Level))),
            .. Contrasts(curves.Keys)
                .Select(arm =>
                    Difference(arm, LogSpline.Name, points, curves[arm].Less(curves[design.Reference], Level))
                ),
        ];
    }

    public DensityCurve[] Projections(IReadOnlyDictionary<int, ArmModel> models)
    {
        var points = CurvePoints.Even();
        var curves = models.ToDictionary(model => model.Key, model => model.Value.DensityAt(points));
        return
        [
            .. models.Select(own =>
                OfArm(own.Key, own.Value.Name, points, BandOf(own.Key, curves[own.Key], own.Value.Resolution))
            ),
            .. Contrasts(curves.Keys).Select(FromReference),
        ];

        Band BandOf(int arm, Linearised[] curve, double resolution) =>
            Bands.Of(fit, curve, Level, resolution, models[arm].HadAlternatives);

        DensityCurve FromReference(int arm)
        {
            var reference = models[design.Reference];
            var name = string.Join(" - ", new[] { models[arm].Name, reference.Name }.Distinct());
            Linearised[] curve = [.. curves[arm].Zip(curves[design.Reference], (own, other) => own - other)];
            var resolution = double.Hypot(models[arm].Resolution, reference.Resolution);
            return Difference(arm, name, points, BandOf(arm, curve, resolution));
        }
    }

    private IEnumerable<int> Contrasts(ICollection<int> arms) =>
        arms.Where(arm => arm != design.Reference && arms.Contains(design.Reference));

    private DensityCurve OfArm(int arm, string model, double[] points, Band band) =>
        InUnits(arm, model, points, band, least: 0);

    private DensityCurve Difference(int arm, string model, double[] points, Band band)
    {
        var curve = InUnits(arm, model, points, band, least: double.NegativeInfinity);
        return curve with
        {
            Reference = design.Data.Arms[design.Reference],
            Differs = [.. band.Ranges(curve.Y).Select(range => new DifferingRange(range.From, range.To, range.Higher))],
        };
    }

    private DensityCurve InUnits(int arm, string model, double[] points, Band band, double least)
    {
        var scale = fit.Grid.Scale;
        var values = Array.ConvertAll(points, scale.FromUnit);
        return new DensityCurve(
            design.Data.Arms[arm],
            Reference: "",
            model,
            values,
            Rescaled(band.Value),
            Rescaled(band.Lower),
            Rescaled(band.Upper),
            Rescaled(band.BandLower),
            Rescaled(band.BandUpper),
            Differs: []
        );

        double[] Rescaled(double[] heights) =>
            [.. heights.Select((height, point) => Math.Max(height, least) * scale.Jacobian(values[point]))];
    }
}
