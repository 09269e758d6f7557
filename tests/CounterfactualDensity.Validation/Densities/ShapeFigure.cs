using System.Globalization;
using System.Text;
using CounterfactualDensity.Splines;

namespace CounterfactualDensity.Validation.Densities;

/// <summary>
/// One replication of each shape's treated arm, as SVG: the truth, the default density and the kernel.
/// </summary>
internal static class ShapeFigure
{
    private const int Columns = 4;
    private const int Width = 240;
    private const int Height = 160;
    private const int Margin = 12;
    private const int Heading = 30;
    private const int Points = 120;

    private const string Style =
        "text{font:13px sans-serif;fill:#1b2026}path{fill:none}.band{fill:#0072b2;fill-opacity:.15}"
        + ".truth{stroke:#1b2026;stroke-dasharray:4 3;stroke-width:1.3}.ours{stroke:#0072b2;stroke-width:2}"
        + ".kernel{stroke:#d55e00;stroke-width:1.2}.axis{stroke:#79828c}";

    public static string Draw(IReadOnlyList<Shape> shapes, int rows, long seed)
    {
        var height = Heading + Height * ((shapes.Count + Columns - 1) / Columns);
        var svg = new StringBuilder();
        svg.Append($"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {Columns * Width} {height}'>");
        svg.Append($"<style>{Style}</style><rect width='100%' height='100%' fill='#fff'/>\n");
        (string Kind, string Label)[] keys =
        [
            ("truth", "Truth"),
            ("ours", "cfdensity, with its 95% band"),
            ("kernel", "Weighted kernel"),
        ];
        foreach (var (place, (kind, label)) in keys.Index())
        {
            var left = place * Width + Margin;
            svg.Append($"<path class='{kind}' d='M{left} 14h28'/><text x='{left + 34}' y='18'>{label}</text>\n");
        }

        foreach (var (place, shape) in shapes.Index())
        {
            var corner = $"{place % Columns * Width} {Heading + place / Columns * Height}";
            svg.Append($"<g transform='translate({corner})'>{Panel(shape, rows, seed)}</g>\n");
        }

        return svg.Append("</svg>\n").ToString();
    }

    private static string Panel(Shape shape, int rows, long seed)
    {
        var study = shape.Draw(rows, seed);
        var fit = ShapeRun.CrossFit(study, seed);
        var ours = ShapeRun.Curves(fit)[1];
        var kernel = WeightedKernel.OfArms(study, fit.Grid.Atoms)[1];
        var low = Math.Max(shape.Treated.Quantile(0.002), fit.Grid.Scale.Low);
        var high = Math.Min(shape.Treated.Quantile(0.998), fit.Grid.Scale.High);
        var values = Array.ConvertAll(CurvePoints.Even(Points), share =>
            Math.Clamp(double.Lerp(low, high, share), low, high)
        );
        var top = values.Max(ours.BandUpper);
        return $"<text x='{Margin}' y='{Margin + 4}'>{shape.Name}</text>"
            + $"<path class='band' d='M{Trace(values, ours.BandUpper)} {Trace(values.Reverse(), ours.BandLower)}z'/>"
            + $"<path class='axis' d='M{Trace([low, high], _ => 0)}'/>"
            + $"<path class='kernel' d='M{Trace(values, kernel.Density)}'/>"
            + $"<path class='ours' d='M{Trace(values, ours.Density)}'/>"
            + $"<path class='truth' d='M{Trace(values, y => shape.Density(1, y))}'/>";

        string Trace(IEnumerable<double> along, Func<double, double> curve) =>
            string.Join(' ', along.Select(y => Place(y, curve(y))));

        string Place(double y, double density)
        {
            var across = Margin + (Width - 2 * Margin) * (y - low) / (high - low);
            var down = Height - Margin - (Height - 3 * Margin) * density / top;
            return string.Create(CultureInfo.InvariantCulture, $"{across:0.#} {down:0.#}");
        }
    }
}
