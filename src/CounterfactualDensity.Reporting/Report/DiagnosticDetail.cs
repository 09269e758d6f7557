using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Report.Figures;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Report;

/// <summary>The checks of one analysis. They lie open when one of them is a caution.</summary>
internal static class DiagnosticDetail
{
    /// <summary>A check with more rows than this, such as each covariate's balance, shows its cautions and its largest values first.</summary>
    private const int MostRowsOfOneCheck = 8;

    private const int LargestShown = 3;

    public static void Write(Html html, AnalysisView view)
    {
        var rows = view.Result.Diagnostics;
        if (rows.All(row => row.Value is null) && view.Result.Overlap.Count == 0) return;

        var cautions = rows.Count(row => row.Status == ResultStatus.Caution);
        html.Add($"<details{(cautions > 0 ? " open" : "")}><summary>Diagnostics: {(cautions > 0 ? Labels.Count(cautions, "caution", "cautions") : "no caution")}</summary>");
        OverlapFigures.Write(html, view);
        var shown = rows.GroupBy(row => row.Check).SelectMany(Foremost).ToList();
        WriteTable(html, shown.Count < rows.Count ? "Checks; of a long list, the largest values" : "Checks", shown);
        if (shown.Count < rows.Count && view.IsBrief)
        {
            html.Add($"<p class=note>diagnostics.csv has all {rows.Count} checks.</p>");
        }
        else if (shown.Count < rows.Count)
        {
            html.Add($"<details class=long><summary>All {rows.Count} checks</summary>");
            WriteTable(html, "Every check", rows);
            html.Add($"</details>");
        }

        html.Add($"</details>");
    }

    private static IEnumerable<DiagnosticRow> Foremost(IGrouping<string, DiagnosticRow> check)
    {
        if (check.Count() <= MostRowsOfOneCheck) return check;
        var ranked = check.ToList();
        ranked = [.. ranked.OrderBy(row => row, Comparer<DiagnosticRow>.Create(WorstFirst))];
        return ranked.Take(Math.Clamp(ranked.Count(row => row.Status == ResultStatus.Caution), LargestShown, MostRowsOfOneCheck));
    }

    private static int WorstFirst(DiagnosticRow one, DiagnosticRow other)
    {
        var byStatus = (other.Status == ResultStatus.Caution).CompareTo(one.Status == ResultStatus.Caution);
        return byStatus != 0 ? byStatus : Math.Abs(other.Value ?? 0).CompareTo(Math.Abs(one.Value ?? 0));
    }

    private static void WriteTable(Html html, string caption, IReadOnlyList<DiagnosticRow> rows)
    {
        Cells.Open(html, caption, ["Check", "Of", "Arm", "Value", "Threshold", "Result"], "checks");
        foreach (var row in rows)
        {
            html.Add($"<tr><th>{Labels.Sentence(row.Check)}<td>{row.Term}<td>{row.Arm}<td>{Cells.Typeset(NumberText.Short(row.Value))}<td>{Cells.Typeset(NumberText.Short(row.Threshold))}<td>");
            if (row is { Status: ResultStatus.Ok, Threshold: not null }) html.Add($"pass");
            Cells.Badge(html, row.Status);
        }

        Cells.Close(html);
    }
}
