using System.Text;

namespace CounterfactualDensity.Validation.Lalonde;

/// <summary>The distribution functions of the experiment and of two surveys, as SVG.</summary>
internal static class EarningsFigure
{
    private const int Width = 600;
    private const int Height = 320;
    private const int Left = 50;
    private const int Right = 570;
    private const int Top = 30;
    private const int Bottom = 275;
    private const int Highest = 25_000;
    private const int Step = 100;
    private const int TickStep = 5_000;

    private const string Style =
        "text{font:13px sans-serif;fill:#1b2026}path{fill:none;stroke-width:2}.grid{stroke:#dde1e5;stroke-width:1}"
        + ".line0{stroke:#1b2026;stroke-width:1.5}.line1{stroke:#0072b2}.line2{stroke:#d55e00;stroke-dasharray:6 3}";

    public static string Draw(IReadOnlyList<Earnings> sources)
    {
        var svg = new StringBuilder();
        svg.Append($"<svg xmlns='http://www.w3.org/2000/svg' width='{Width}' viewBox='0 0 {Width} {Height}'>");
        svg.Append($"<style>{Style}</style><rect width='100%' height='100%' fill='#fff'/>\n");
        svg.Append(Text(Left, Top - 12, "start", "Share of the treated who would earn this or less without training"));
        svg.Append(Text((Left + Right) / 2, Height - 8, "middle", "Earnings in 1978, dollars"));
        for (var percent = 0; percent <= 100; percent += 25)
        {
            var down = Down(percent / 100.0);
            svg.Append($"<path class='grid' d='M{Left} {down:0.#}H{Right}'/>");
            svg.Append(Text(Left - 8, down + 4, "end", $"{percent}%"));
        }

        for (var dollars = 0; dollars <= Highest; dollars += TickStep)
            svg.Append(Text(Across(dollars), Bottom + 18, "middle", $"{dollars:N0}"));
        foreach (var (place, source) in sources.Index())
        {
            var points = Enumerable
                .Range(0, Highest / Step + 1)
                .Select(step => $"{Across(step * Step):0.#} {Down(source.AtMost(step * Step)):0.#}");
            var key = Bottom - 46 + 18 * place;
            svg.Append($"<path class='line{place}' d='M{string.Join(' ', points)}M{Right - 210} {key - 4}h28'/>");
            svg.Append(Text(Right - 175, key, "start", source.Name));
        }

        return svg.Append("</svg>\n").ToString();
    }

    private static double Across(double dollars) => double.Lerp(Left, Right, dollars / Highest);

    private static double Down(double share) => double.Lerp(Bottom, Top, share);

    private static string Text(double across, double down, string anchor, string text) =>
        $"<text x='{across:0.#}' y='{down:0.#}' text-anchor='{anchor}'>{text}</text>\n";
}
