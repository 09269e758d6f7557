using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Report;

/// <summary>
/// The pieces of the report's tables. End tags that HTML does not need are left out: a large report has 100,000 cells.
/// </summary>
internal static class Cells
{
    /// <summary>Opens a table that scrolls sideways on a narrow screen, by keyboard too.</summary>
    public static void Open(Html html, string caption, IEnumerable<string> header, string kind = "") =>
        Open(html, caption, header.Select(name => new Html().Add($"{name}")), kind);

    public static void Open(Html html, string caption, IEnumerable<Html> header, string kind)
    {
        html.Add($"<div class=scroll tabindex=0><table class='{kind}'><caption>{caption}</caption><thead><tr>");
        foreach (var name in header)
            html.Add($"<th>{name}");
        html.Add($"<tbody>");
    }

    public static void Close(Html html) => html.Add($"</table></div>");

    /// <summary>A cell with an estimate and its interval, or the reason why there is none.</summary>
    public static void Estimate(Html html, EstimateRow? row, bool isFlagged = true, EstimateRow? beside = null)
    {
        html.Add($"<td>");
        Value(html, row, isFlagged, beside);
    }

    public static void Value(Html html, EstimateRow? row, bool isFlagged = true, EstimateRow? beside = null)
    {
        if (row is null)
            return;
        html.Add($"{Typeset(NumberText.Estimate(row, beside))}");
        if (NumberText.Interval(row, beside) is { Length: > 0 } interval)
            html.Add($" <small>({Typeset(interval)})</small>");
        if (isFlagged || row.Status != ResultStatus.Caution)
            Badge(html, row.Status);
    }

    public static void Badge(Html html, ResultStatus status)
    {
        if (status != ResultStatus.Ok)
            html.Add($" <mark class='{Labels.Status(status)}'>{Labels.Status(status)}</mark>");
    }

    /// <summary>Numbers with a true minus sign.</summary>
    public static string Typeset(string numbers) => numbers.Replace('-', '\u2212');
}
