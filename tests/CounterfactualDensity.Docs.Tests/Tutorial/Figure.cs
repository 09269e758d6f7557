using System.Xml.Linq;
using Microsoft.Playwright;

namespace CounterfactualDensity.Docs.Tests.Tutorial;

/// <summary>A figure of the docs, which is what the SVG button of a report saves.</summary>
/// <param name="File">Its name in docs/figures.</param>
/// <param name="Results">The reader's folder that holds the report.</param>
/// <param name="Caption">The start of its caption.</param>
/// <param name="Subgroup">Words of its analysis's heading, or none for the first analysis.</param>
internal sealed record Figure(string File, string Results, string Caption, string Subgroup = "")
{
    private const int Margin = 14;

    // So narrow that the report sets its figures in one column.
    private const int WindowWidth = 760;

    public static IReadOnlyList<Figure> All { get; } =
    [
        new("densities.svg", Walkthrough.ReadmeResults, "Density under each arm"),
        new("overlap.svg", "everyone", "Overlap"),
        new("diabetes.svg", "results", "Density under each arm", "Yes"),
        new("confounding.svg", "results", "Mean difference under hidden confounding", "Yes"),
        new("stroke.svg", "stroke", "Adjusted risk over time"),
    ];

    public string FullPath => Path.GetFullPath(Repository.PathOf($"docs/figures/{File}"));

    public async Task<XElement> DrawAsync(Browser browser, ReadersFolder folder)
    {
        var page = await browser.NewPageAsync();
        await page.SetViewportSizeAsync(WindowWidth, 900);
        await page.GotoAsync(new Uri(folder[$"{Results}/report.html"]).AbsoluteUri);
        await page.EvaluateAsync("document.querySelectorAll('details').forEach(details => details.open = true)");
        // Text is placed by measuring it, so it is laid out in the font that the saved file names.
        await page.EvaluateAsync("document.body.style.fontFamily = 'Arial, Helvetica, sans-serif'");
        var analysis = page.Locator("section.analysis", new() { Has = Containing(page, "h2", Subgroup) }).First;
        var figure = analysis.Locator("figure", new() { Has = Containing(page, "figcaption", Caption) }).First;
        var download = await page.RunAndWaitForDownloadAsync(() => figure.Locator(".save").ClickAsync());
        return WithMargin(XElement.Load(await download.PathAsync()));
    }

    private static ILocator Containing(IPage page, string tag, string text) =>
        page.Locator(tag, new() { HasText = text });

    // On a dark page the white background shows, and the labels should not touch its edge.
    private static XElement WithMargin(XElement svg)
    {
        var width = (int)svg.Attribute("width")! + (2 * Margin);
        var height = (int)svg.Attribute("height")! + (2 * Margin);
        var background = svg.Elements().First();
        foreach (var element in new[] { svg, background })
        {
            element.SetAttributeValue("width", width);
            element.SetAttributeValue("height", height);
        }

        background.SetAttributeValue("x", -Margin);
        background.SetAttributeValue("y", -Margin);
        svg.SetAttributeValue("viewBox", FormattableString.Invariant($"{-Margin} {-Margin} {width} {height}"));
        return svg;
    }
}
