using System.Security.Cryptography;
using System.Text;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Methods;
using CounterfactualDensity.Reporting.Plots;
using CounterfactualDensity.Reporting.Views;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Report;

/// <summary>
/// report.html: one file that fetches nothing. Its script only sorts, filters and saves; the rest works without it.
/// </summary>
internal static class ReportPage
{
    /// <summary>With more analyses than this, the page shows the overview or one analysis at a time.</summary>
    private const int MostOnOnePage = 4;

    private static readonly string Script = EmbeddedText.Read(typeof(ReportPage), "report.js");

    /// <summary>Type, colours and tables, which the dashboard shares.</summary>
    public static string BaseCss { get; } = EmbeddedText.Read(typeof(ReportPage), "base.css") + Plot.Css;

    public static void Write(Stream file, StudyResults results, RunRecord record, int threads)
    {
        var views = results.Analyses.Select((analysis, index) => new AnalysisView(results, analysis, index)).ToList();
        var isPaged = views.Count > MostOnOnePage;
        var html = new Html();
        WriteHead(html, results.Name);
        html.Add(
            $"<body class='{(isPaged ? "paged" : "")}'><header>"
                + $"<p class=brand>cfdensity report</p><h1>{results.Name}</h1>"
        );
        html.Add(
            $"<p class=muted>The effect of <b>{results.Treatment}</b>: "
                + $"{Labels.List([.. results.Arms.Where(arm => arm != results.Reference)])} against "
                + $"{results.Reference}, in {Labels.Count(results.Rows, "row", "rows")}. "
                + $"{PopulationWords.Sentence(results)}</p>"
        );
        foreach (var notice in results.Notices)
            html.Add($"<p class=notice>{notice}</p>");
        html.Add($"</header><main>\n");
        if (views.Count > 1)
            Overview.Write(html, results, views);
        file.Write(BytesOf(html));
        Pieces.Write(views, threads, Section, piece => file.Write(piece));

        var end = new Html();
        RowsSection.Write(end, results, record.Request.Study);
        MethodsSection.Write(end, MethodsParagraph.Of(results, record));
        end.Add($"</main>");
        ReadingNotes.Write(end, results, record);
        end.AddTrusted($"<script>{Script}</script></body></html>\n");
        file.Write(BytesOf(end));

        byte[] Section(AnalysisView view)
        {
            var section = new Html();
            AnalysisSection.Write(section, view, views, isPaged);
            return BytesOf(section);
        }
    }

    private static byte[] BytesOf(Html html) => Encoding.UTF8.GetBytes(html.ToString());

    private static void WriteHead(Html html, string name)
    {
        var css = BaseCss + EmbeddedText.Read(typeof(ReportPage), "report.css");
        html.Add(
            $"<!DOCTYPE html>\n<html lang=en><head><meta charset=utf-8>"
                + $"<meta name=viewport content='width=device-width,initial-scale=1'>"
        );
        html.Add(
            $"<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; img-src data:; "
                + $"base-uri 'none'; style-src '{Hash(css)}'; script-src '{Hash(Script)}'\">"
        );
        html.Add($"<link rel=icon href='data:,'><title>{name}: cfdensity report</title>");
        html.AddTrusted($"<style>{css}</style></head>\n");
    }

    private static string Hash(string source) =>
        "sha256-" + Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(source)));
}
