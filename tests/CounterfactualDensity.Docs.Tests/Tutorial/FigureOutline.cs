using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace CounterfactualDensity.Docs.Tests.Tutorial;

/// <summary>What a saved figure shows, apart from the layout, which differs with a machine's fonts.</summary>
/// <param name="Extents">The least and greatest x and y of each shape in the plot, as shares of its frame.</param>
internal sealed partial record FigureOutline(string Words, double[] Extents)
{
    private const double Tolerance = 0.02;

    public static FigureOutline Of(XElement svg)
    {
        var space = svg.Name.Namespace;
        var plot = svg.Elements(space + "svg").Last();
        var width = (double)plot.Attribute("width")!;
        var height = (double)plot.Attribute("height")!;
        return new FigureOutline(
            string.Join(' ', svg.Elements(space + "text").Select(text => text.Value)),
            [.. plot.Elements().SelectMany(path => ExtentOf((string)path.Attribute("d")!, width, height))]
        );
    }

    public bool Agrees(FigureOutline other) =>
        Words == other.Words
        && Extents.Length == other.Extents.Length
        && Extents.Zip(other.Extents).All(pair => Math.Abs(pair.First - pair.Second) <= Tolerance);

    // A path moves to a point with M, and each further pair is a step from the last.
    private static double[] ExtentOf(string path, double width, double height)
    {
        var points = new List<(double X, double Y)>();
        foreach (Match pair in Pair().Matches(path))
        {
            var from = pair.Groups["move"].Success ? (X: 0.0, Y: 0.0) : points[^1];
            var x = double.Parse(pair.Groups["x"].Value, CultureInfo.InvariantCulture) / width;
            var y = double.Parse(pair.Groups["y"].Value, CultureInfo.InvariantCulture) / height;
            points.Add((from.X + x, from.Y + y));
        }

        double[] xs = [.. points.Select(point => point.X)];
        double[] ys = [.. points.Select(point => point.Y)];
        return points.Count == 0 ? [] : [xs.Min(), xs.Max(), ys.Min(), ys.Max()];
    }

    [GeneratedRegex(@"(?<move>M)? (?<x>-?\d+\.\d+) (?<y>-?\d+\.\d+)")]
    private static partial Regex Pair();
}
