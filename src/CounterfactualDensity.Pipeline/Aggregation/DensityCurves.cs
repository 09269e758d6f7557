using CounterfactualDensity.Inference;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Selection;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>The chosen models and their differences on a grid, in the outcome's own units.</summary>
internal static class DensityCurves
{
    private const int Points = 201;

    /// <summary>Evenly spaced from 0 to 1.</summary>
    public static double[] UnitPoints(int count) =>
        [.. Enumerable.Range(0, count).Select(point => point / (count - 1.0))];

    public static DensityCurve[] Of(StudyDesign design, CrossFit fit, IReadOnlyDictionary<int, ArmModel> models)
    {
        if (models.Count == 0)
            return [];
        var arms = design.Data.Arms;
        var reference = design.Reference;
        var scale = fit.Grid.Scale;
        var points = UnitPoints(Points);
        var values = Array.ConvertAll(points, scale.FromUnit);
        var curves = models.ToDictionary(model => model.Key, model => model.Value.DensityAt(points));

        DensityCurve Curve(int arm, string against, string model, Linearised[] curve, double resolution)
        {
            var band = Bands.Of(fit, curve, design.Study.Level, resolution, models[arm].HadAlternatives);
            var least = against.Length == 0 ? 0 : double.NegativeInfinity;
            double[] InUnits(double[] heights) =>
                [.. heights.Select((height, point) => Math.Max(height, least) * scale.Jacobian(values[point]))];

            return new DensityCurve(
                arms[arm],
                against,
                model,
                values,
                InUnits(band.Value),
                InUnits(band.Lower),
                InUnits(band.Upper),
                InUnits(band.BandLower),
                InUnits(band.BandUpper),
                against.Length == 0
                    ? []
                    : [.. band.Ranges(values).Select(range => new DifferingRange(range.From, range.To, range.Higher))]
            );
        }

        DensityCurve Difference(int arm) =>
            Curve(
                arm,
                arms[reference],
                string.Join(" - ", new[] { models[arm].Name, models[reference].Name }.Distinct()),
                [.. curves[arm].Zip(curves[reference], (own, other) => own - other)],
                double.Hypot(models[arm].Resolution, models[reference].Resolution)
            );

        var contrasts = models.Keys.Where(arm => arm != reference && models.ContainsKey(reference));
        return
        [
            .. models.Select(model =>
                Curve(model.Key, "", model.Value.Name, curves[model.Key], model.Value.Resolution)
            ),
            .. contrasts.Select(Difference),
        ];
    }
}
