using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Figures;
using CounterfactualDensity.Reporting.Views;
using CounterfactualDensity.Reporting.Wording;
using CounterfactualDensity.Sensitivity;

namespace CounterfactualDensity.Reporting.Report;

/// <summary>The checks of one analysis. They lie open when one of them is a caution.</summary>
internal static class DiagnosticDetail
{
    public static void Write(Html html, AnalysisView view)
    {
        var rows = view.Result.Diagnostics.Where(row => row.Check != CovariateOdds.Name).ToList();
        if (rows.All(row => row.Value is null && row.Status != ResultStatus.Caution) && view.Result.Overlap.Count == 0)
            return;

        var cautions = rows.Count(row => row.Status == ResultStatus.Caution);
        html.Add(
            $"<details{(cautions > 0 ? " open" : "")}><summary>Diagnostics: "
                + $"{(cautions > 0 ? Labels.Count(cautions, "caution", "cautions") : "no caution")}</summary>"
        );
        OverlapFigures.Write(html, view);
        WriteChecks(html, view, [.. rows.Where(row => row.Arm.Length > 0 && !BalanceTable.Shows(row))]);
        BalanceTable.Write(html, view);
        WriteOthers(
            html,
            view,
            [.. rows.Where(row => row.Arm.Length == 0 && (!view.IsBrief || row.Status == ResultStatus.Caution))]
        );
        html.Add($"</details>");
    }

    private static void WriteChecks(Html html, AnalysisView view, List<DiagnosticRow> rows)
    {
        if (rows.Count == 0)
            return;
        Cells.Open(
            html,
            "Checks, with the threshold for a caution",
            view.Arms.Select(view.ArmLabel).Prepend("Check"),
            "checks"
        );
        foreach (var check in rows.GroupBy(Name))
        {
            html.Add($"<tr><th>{check.Key}");
            if (!view.IsBrief && Meaning(check.First().Check) is { } meaning)
                html.Add($" <small>{meaning}</small>");
            foreach (var arm in view.Arms)
                WriteValue(html, check.FirstOrDefault(row => row.Arm == arm));
        }

        Cells.Close(html);
    }

    private static void WriteOthers(Html html, AnalysisView view, List<DiagnosticRow> rows)
    {
        if (rows.Count == 0)
            return;
        Cells.Open(html, "Checks of all arms together", ["Check", view.Result.Subgroup]);
        foreach (var row in rows)
        {
            html.Add($"<tr><th>{Name(row)}");
            WriteValue(html, row);
        }

        Cells.Close(html);
    }

    private static void WriteValue(Html html, DiagnosticRow? row)
    {
        html.Add($"<td>");
        if (row is null)
            return;
        // A value just past its threshold must not read the same as it.
        var more = 0;
        while (more < 3 && row.Value != row.Threshold && Figure(row.Value, more) == Figure(row.Threshold, more))
            more++;
        html.Add($"{Figure(row.Value, more)}");
        if (row.Threshold is not null)
            html.Add($" <small>({Figure(row.Threshold, more)})</small>");
        Cells.Badge(html, row.Status);
    }

    private static string Figure(double? value, int morePlaces) =>
        value is { } number ? Cells.Typeset(NumberText.Fixed(number, (Math.Abs(number) < 8 ? 2 : 0) + morePlaces)) : "";

    private static string Name(DiagnosticRow row) =>
        Labels.Sentence(row.Check).Replace("Held out", "Held-out", StringComparison.Ordinal)
        + (row.Term.Length > 0 ? ", " + row.Term : "");

    private static string? Meaning(string check) =>
        check switch
        {
            "overlap" => "share of rows that were very unlikely to be seen in the arm",
            "clipped_share" => "share of rows whose propensity was clipped",
            "effective_sample_size" => "rows that the arm is worth after weighting",
            "effective_clusters" => "clusters that the arm is worth after weighting",
            "outcome_balance" => "what weighting leaves of the predicted outcome, in standard errors",
            "outcome_copy" => "share of the outcome's variance that the covariate explains",
            "unseen_levels" => "share of rows whose level the models never saw",
            "terms_per_row" => "covariates and levels for each row with an outcome",
            "missing_outcome" => "share of the arm",
            "events" => "seen by the horizon",
            "uncensored_to_horizon" => "chance of staying in follow-up, for someone with no event",
            "beyond_follow_up" => "share who are still event-free when next to nobody like them is followed",
            "held_out_fit" => "R\u00B2 of the model",
            _ => null,
        };
}
