using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Figures;
using CounterfactualDensity.Reporting.Views;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Report;

/// <summary>
/// One analysis: reasons for doubt, the answer, the pictures, the numbers, and then detail on demand.
/// </summary>
internal static class AnalysisSection
{
    private const int MostConcernsUnfolded = 6;

    public static void Write(Html html, AnalysisView view, IReadOnlyList<AnalysisView> all, bool isPaged)
    {
        var result = view.Result;
        html.Add($"<section class=analysis id='{view.Id}'>");
        if (isPaged)
            WriteNavigation(html, view, all);
        html.Add($"<h2>{result.Outcome}");
        if (all.Count > 1)
        {
            var who = view.IsWholePopulation
                ? (PopulationWords.IsEveryone(view.Study) ? "everyone" : "all subgroups")
                : result.Subgroup;
            var size = result.Rows is { } rows ? ", " + Labels.Count(rows, "row", "rows") : "";
            html.Add($" <span class=muted>{who}{size}</span>");
        }

        html.Add($"</h2>");
        WriteConcerns(html, view);
        if (result.Estimates.Any(row => row.Estimate is not null))
        {
            WriteAnswer(html, view);
            WriteFigures(html, view);
            EstimateTables.Write(html, view);
            SensitivitySection.Write(html, view);
        }

        if (view.IsWholePopulation)
            SubgroupTable.Write(html, view, all);
        ModelDetail.Write(html, view);
        DiagnosticDetail.Write(html, view);
        html.Add($"</section>\n");
    }

    private static void WriteFigures(Html html, AnalysisView view)
    {
        if (view.Kind == OutcomeKind.Time)
        {
            FollowUpSection.Write(html, view);
            DensityFigures.Write(html, view);
            return;
        }

        DensityFigures.Write(html, view);
        html.Add($"<div class=figures>");
        SummaryFigures.WriteDistributions(html, view);
        SummaryFigures.WriteQuantiles(html, view);
        if (view.Kind == OutcomeKind.Risk)
            SummaryFigures.WriteRisks(html, view);
        else
            SummaryFigures.WriteAtoms(html, view);
        html.Add($"</div>");
    }

    private static void WriteNavigation(Html html, AnalysisView view, IReadOnlyList<AnalysisView> all)
    {
        html.Add($"<nav><a href=#overview>Overview</a>");
        if (view.Index > 0)
            html.Add($"<a href='#{all[view.Index - 1].Id}'>Previous</a>");
        if (view.Index + 1 < all.Count)
            html.Add($"<a href='#{all[view.Index + 1].Id}'>Next</a>");
        html.Add($"</nav>");
    }

    private static void WriteConcerns(Html html, AnalysisView view)
    {
        foreach (var status in new[] { ResultStatus.Failed, ResultStatus.Caution, ResultStatus.Suppressed })
        {
            var concerns = view.Concerns.Where(concern => concern.Status == status).ToList();
            var isWhole = view.Result.Status == status;
            if (concerns.Count == 0 && !isWhole)
                continue;

            var heading = status switch
            {
                ResultStatus.Failed => isWhole ? "This analysis failed" : "Some estimates failed",
                ResultStatus.Caution => isWhole
                    ? "Caution: these results may not be reliable"
                    : "Caution: some estimates may not be reliable",
                _ => isWhole ? "This analysis is suppressed" : "Some figures are suppressed",
            };
            html.Add($"<div class='alert {Labels.Status(status)}' role=note><b>{heading}</b><ul>");
            foreach (var concern in concerns.Take(MostConcernsUnfolded))
                html.Add($"<li>{concern.Describe()}");
            html.Add($"</ul>");
            if (concerns.Count > MostConcernsUnfolded)
            {
                html.Add($"<details><summary>{concerns.Count - MostConcernsUnfolded} more</summary><ul>");
                foreach (var concern in concerns.Skip(MostConcernsUnfolded))
                    html.Add($"<li>{concern.Describe()}");
                html.Add($"</ul></details>");
            }

            html.Add($"</div>");
        }
    }

    private static void WriteAnswer(Html html, AnalysisView view)
    {
        foreach (var contrast in view.Contrasts)
        {
            html.Add($"<div class=answer><p>{PlainAnswer.Verdict(view, contrast)}<ul>");
            foreach (var finding in PlainAnswer.Findings(view, contrast))
                html.Add($"<li>{finding}");
            html.Add($"</ul></div>");
        }
    }
}
