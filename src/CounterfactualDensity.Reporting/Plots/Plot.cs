namespace CounterfactualDensity.Reporting.Plots;

/// <summary>
/// A chart as inline SVG, styled by plots.css. Shapes lie on a square that stretches to fit, while text and dots are
/// placed by percentage, so that a chart fills any width and its labels keep their size. A series has a colour and a
/// dash of its own.
/// </summary>
internal sealed class Plot(Axis x, Axis y)
{
    /// <summary>The grey series.</summary>
    public const int NeutralSeries = 6;

    private static readonly string[] Styles = ["s0", "s1", "s2", "s3", "s4", "s5", "s6"];

    private readonly Html _areas = new();
    private readonly Html _lines = new();
    private readonly Html _dots = new();
    private readonly Html _key = new();

    public static string Css { get; } = EmbeddedText.Read(typeof(Plot), "plots.css");

    public static string Style(int series) => Styles[series % Styles.Length];

    public void Key(int series, string label) =>
        _key.Add($"<li><svg class='{Style(series)}'><path class=line d='M0 6l28 0'/></svg>{label}");

    public void DotKey(int series, string label) =>
        _key.Add($"<li><svg class='{Style(series)}'><circle cx=20 cy=6 r=4 /></svg>{label}");

    public void Line(int series, double[] xs, double[] ys) => Shape(_lines, "line", series, Path().Line(xs, ys));

    /// <summary>A translucent area. Two that overlap look darker.</summary>
    public void Band(int series, double[] xs, double[] lower, double[] upper) =>
        Shape(_areas, "band", series, Path().Area(xs, lower, upper));

    /// <summary>The area between zero and an outline.</summary>
    public void Bars(int series, double[] xs, double[] heights) =>
        Shape(_areas, "bars", series, Path().Area(xs, new double[xs.Length], heights));

    /// <summary>Bars that stay hidden until the reader asks for them.</summary>
    /// <param name="edges">One more than the heights.</param>
    public void Histogram(int series, double[] edges, double[] heights)
    {
        double[] xs = [.. heights.SelectMany((_, bin) => edges[bin..(bin + 2)])];
        double[] tops = [.. heights.SelectMany(height => new[] { height, height })];
        Shape(_areas, "histogram", series, Path().Area(xs, new double[xs.Length], tops));
    }

    /// <summary>Marks a stretch of the horizontal axis.</summary>
    public void Stretch(double from, double to)
    {
        double[] ends = [Math.Max(from, x.Low), Math.Min(to, x.High)];
        if (ends[0] > ends[1])
            return;
        _areas.Add($"<path class=stretch d='{Path().Area(ends, [y.Low, y.Low], [y.High, y.High]).ToString()}'/>");
        _lines.Add($"<path class=rug d='{Path().Line(ends, [y.Low, y.Low]).ToString()}'/>");
    }

    /// <param name="isRinged">Draws a ring, to set one dot apart.</param>
    public void Dot(int series, double atX, double atY, bool isRinged = false) =>
        _dots.Add(
            $"<circle class='{Style(series)}{(isRinged ? " ring" : "")}' cx={x.Position(atX) * 100:0.#}% "
                + $"cy={100 - y.Position(atY) * 100:0.#}% r={(isRinged ? 7 : 4)} />"
        );

    /// <summary>A dot with its interval, where it has one.</summary>
    public void Estimate(int series, double atX, double estimate, double? lower, double? upper)
    {
        if (lower is { } from && upper is { } to)
            Shape(_lines, "whisker", series, Path().Line([atX, atX], [from, to]));
        Dot(series, atX, estimate);
    }

    /// <param name="title">Also what a screen reader says of the picture.</param>
    public void Write(Html html, string title, string caption = "")
    {
        html.Add(
            $"<figure><figcaption>{title}</figcaption><ul class=key>{_key}</ul>"
                + $"<p class=y-title>{y.Title}</p><div class=plot><svg role=img aria-label='{title}'>"
        );
        html.Add($"<svg viewBox='0 0 {PathData.Size} {PathData.Size}' preserveAspectRatio=none>");
        var grid = Path();
        foreach (var tick in y.Ticks)
            grid.Line([x.Low, x.High], [tick.Value, tick.Value]);
        var axes = Path().Line([x.Low, x.High], [y.Low, y.Low]);
        if (y.Low < 0 && y.High > 0)
            axes.Line([x.Low, x.High], [0, 0]);
        foreach (var tick in x.Ticks)
            axes.Line([tick.Value, tick.Value], [y.Low, y.Scale.FromUnit(0.02)]);
        html.Add(
            $"<path class=grid d='{grid.ToString()}'/>{_areas}<path class=axis "
                + $"d='{axes.ToString()}'/>{_lines}</svg>{_dots}<g class=x>"
        );
        foreach (var tick in x.Ticks)
            html.Add($"<text x={x.Position(tick.Value) * 100:0.#}% y=100%>{tick.Label}</text>");
        html.Add($"</g><g class=y>");
        foreach (var tick in y.Ticks)
            html.Add($"<text y={100 - y.Position(tick.Value) * 100:0.#}%>{tick.Label}</text>");
        html.Add($"</g></svg></div><p class=x-title>{x.Title}</p>");
        if (caption.Length > 0)
            html.Add($"<p class=note>{caption}</p>");
        html.Add($"</figure>");
    }

    private static void Shape(Html layer, string kind, int series, PathData path) =>
        layer.Add($"<path class='{kind} {Style(series)}' d='{path.ToString()}'/>");

    private PathData Path() => new(x, y);
}
