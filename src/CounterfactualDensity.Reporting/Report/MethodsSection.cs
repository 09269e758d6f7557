using CounterfactualDensity.Reporting.Methods;

namespace CounterfactualDensity.Reporting.Report;

/// <summary>The methods paragraph and its references.</summary>
internal static class MethodsSection
{
    public static void Write(Html html, MethodsParagraph methods)
    {
        html.Add(
            $"<section id=methods><h2>Methods, for a manuscript</h2>"
                + $"<p class=note>This describes this run. Put your own words in place of the column names, "
                + $"and add how the data were collected.</p>"
                + $"<p class=prose>{methods.Text}</p><h3>References</h3><ul class=references>"
        );
        foreach (var reference in methods.References)
            html.Add($"<li>{reference}");
        html.Add($"</ul></section>\n");
    }
}
