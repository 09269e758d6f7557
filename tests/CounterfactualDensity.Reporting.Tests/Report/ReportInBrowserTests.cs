using System.Xml.Linq;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Report;
using CounterfactualDensity.Reporting.Tests.Output;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace CounterfactualDensity.Reporting.Tests.Report;

public sealed class ReportInBrowserTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task A_registry_stays_under_ten_megabytes_and_its_overview_sorts_and_leads_to_each_analysis()
    {
        var results = SampleStudy.Registry(outcomes: 20, subgroups: 11);
        var analyses = results.Analyses.ToArray();
        analyses[12] = SampleStudy.Cautioned(analyses[12], "Overlap is poor.");
        analyses[13] = SampleStudy.Unavailable(analyses[13], ResultStatus.Suppressed, "The subgroup has no rows.");
        analyses[14] = SampleStudy.Unavailable(analyses[14], ResultStatus.Failed, "The outcome is constant.");
        analyses[15] = analyses[15] with
        {
            Estimates =
            [
                .. analyses[15]
                    .Estimates.Select(row =>
                        row.Term == "0.9" ? row with { Status = ResultStatus.Caution, Note = "Few rows." } : row
                    ),
            ],
        };
        var page = await OpenAsync(results with { Analyses = analyses });

        Assert.InRange(new FileInfo(_folder["report.html"]).Length, 1, 10_000_000);
        await Expect(page.Locator("#overview .alert"))
            .ToContainTextAsync(
                "Of 220 analyses, 1 failed, 1 is suppressed, "
                    + "1 carries a caution and 1 has single estimates that are flagged."
            );
        await Expect(page.Locator("table.grid").First.Locator("td mark"))
            .ToHaveTextAsync(["!", "suppressed", "failed", "*"]);
        Assert.True(
            await page.EvaluateAsync<bool>(
                "[...document.querySelectorAll('.analysis')].filter(section => "
                    + "document.querySelector(`table.grid a[href='#${section.id}']`)).length === 220"
            )
        );

        // The sample's mean difference rises with the outcome's number, through zero and past 100.
        var grid = page.Locator("table.grid").First;
        await grid.Locator("thead button").Nth(1).PressAsync("Enter");
        Assert.Equal(
            Enumerable.Range(1, 20).Select(i => $"outcome{i}"),
            await grid.Locator("tbody th").AllTextContentsAsync()
        );
        await grid.Locator("thead button").Nth(1).PressAsync("Enter");
        Assert.Equal("outcome20", await grid.Locator("tbody th").First.TextContentAsync());

        await page.Locator(".filter input").FillAsync("failed");
        await Expect(page.Locator("table.list tbody tr:not([hidden])")).ToHaveCountAsync(2);

        await grid.Locator("a[href='#a13']").ClickAsync();
        await Expect(page.Locator("#overview")).ToBeHiddenAsync();
        await Expect(page.Locator("#a13 h2")).ToContainTextAsync("outcome2 region=1");
        await Expect(page.Locator("#a13 .alert.caution")).ToBeInViewportAsync();
        await page.Locator("#a13 nav a").Last.ClickAsync();
        await Expect(page.Locator("#a14 .alert.suppressed")).ToBeVisibleAsync();
        await page.Locator("#a14 nav a").First.ClickAsync();
        await Expect(grid).ToBeVisibleAsync();
        await page.SetViewportSizeAsync(360, 740);
        Assert.True(await Browser.FitsWidthAsync(page));
        Assert.Empty(browser.Errors);
    }

    [SkippableFact]
    public async Task Users_text_stays_text_and_nothing_is_fetched()
    {
        const string Name = "</title><script>document.title='ran'</script><img src=x>'\"&amp;";
        var results = SampleStudy.Of([Name], ["all", "g=" + Name], [Name + "0", Name + "1"]) with
        {
            Name = Name,
            Treatment = Name,
            Notices = [Name],
        };
        var page = await OpenAsync(
            results with
            {
                Analyses = [SampleStudy.Cautioned(results.Analyses[0], Name), results.Analyses[1]],
            }
        );

        Assert.Equal(Name + ": cfdensity report", await page.TitleAsync());
        Assert.Equal(Name, await page.Locator("h1").TextContentAsync());
        Assert.Equal(1, await page.Locator("script, img").CountAsync());
        Assert.Single(browser.Requests);
        Assert.Empty(browser.Errors);
    }

    [SkippableFact]
    public async Task It_reads_without_scripts_and_at_phone_width()
    {
        var page = await OpenAsync(SampleStudy.Registry(outcomes: 1, subgroups: 5), runsScripts: false);
        await page.SetViewportSizeAsync(360, 740);

        await page.Locator("table.grid a").First.ClickAsync();

        await Expect(page.Locator("#a1 .answer").First)
            .ToContainTextAsync("The distribution of outcome1 differs between therapy = new and therapy = usual");
        Assert.InRange((await page.Locator("#a1 .plot path.line").First.BoundingBoxAsync())!.Width, 200, 360);
        Assert.True(await Browser.FitsWidthAsync(page));
    }

    [SkippableFact]
    public async Task A_figure_saves_as_plain_svg_and_printing_unfolds_the_detail()
    {
        var page = await OpenAsync(SampleStudy.One());

        var download = await page.RunAndWaitForDownloadAsync(() => page.Locator(".save").First.ClickAsync());
        var svg = XDocument.Load(await download.PathAsync());
        await page.SetViewportSizeAsync(360, 740);
        var wrapped = await page.RunAndWaitForDownloadAsync(() =>
            page.Locator("figure", new() { HasText = "Distribution functions" }).Locator(".save").ClickAsync()
        );
        var title = XDocument
            .Load(await wrapped.PathAsync())
            .Descendants()
            .Where(element => (string?)element.Attribute("font-weight") == "600")
            .Select(line => line.Value)
            .ToList();
        await page.EvaluateAsync(
            "addEventListener('beforeprint', () => window.folded = "
                + "document.querySelectorAll('details:not([open])').length)"
        );
        await page.PdfAsync();

        Assert.Equal("density-under-each-arm.svg", download.SuggestedFilename);
        Assert.Contains(svg.Descendants(), element =>
            element.Name.LocalName == "text" && element.Value == "therapy = new"
        );
        Assert.Equal(2, svg.Descendants().Count(element => (string?)element.Attribute("stroke") == "rgb(213, 94, 0)"));
        Assert.Equal(
            (true, "Distribution functions, with pointwise 95% intervals"),
            (title.Count > 1, string.Join(' ', title))
        );
        Assert.Equal(0, await page.EvaluateAsync<int?>("window.folded"));
        Assert.Empty(browser.Errors);
    }

    [SkippableFact]
    public async Task The_note_says_what_the_band_holds_and_histograms_appear_on_demand_without_scripts()
    {
        var results = SampleStudy.Registry(outcomes: 1, subgroups: 1);
        var analysis = results.Analyses[0];
        var values = analysis.Densities[0].Y;
        analysis = analysis with
        {
            Densities = [.. analysis.Densities.Select(curve => curve with { Model = "log-spline" })],
            Histograms = [new OutcomeHistogram(results.Reference, [values[0], values[100], values[^1]], [0.6, 0.4])],
        };
        var page = await OpenAsync(results with { Analyses = [analysis] }, runsScripts: false);

        await Expect(page.Locator(".analysis")).ToContainTextAsync("the light band holds the true density");
        await Expect(page.Locator("path.histogram").First).ToBeHiddenAsync();
        await page.GetByLabel("Show the unadjusted histograms").CheckAsync();
        await Expect(page.Locator("path.histogram").First).ToBeVisibleAsync();
    }

    private async Task<IPage> OpenAsync(StudyResults results, bool runsScripts = true)
    {
        var page = await browser.NewPageAsync(runsScripts);
        await File.WriteAllBytesAsync(
            _folder["report.html"],
            Pieces.Joined(file => ReportPage.Write(file, results, SampleStudy.Record, threads: 1))
        );
        await page.GotoAsync(new Uri(_folder["report.html"]).AbsoluteUri);
        return page;
    }
}
