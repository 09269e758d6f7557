using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Views;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Report;

/// <summary>
/// Covariate balance before and after weighting, as numbers and dots. The least balanced covariates come first.
/// </summary>
internal static class BalanceTable
{
    private const string Before = "balance_before";
    private const string After = "balance_after";

    public static bool Shows(DiagnosticRow row) => row.Check is Before or After;

    public static void Write(Html html, AnalysisView view)
    {
        var described = DescribedElsewhere(view);
        var covariates = view
            .Result.Diagnostics.Where(row =>
                Shows(row) && (row.Value is not null || row.Status == ResultStatus.Caution)
            )
            .GroupBy(row => row.Term)
            .Select(rows => new Covariate(
                rows.Key,
                Largest(rows, Before),
                Largest(rows, After),
                rows.Any(row => row.Status == ResultStatus.Caution)
            ))
            .Where(covariate => covariate.IsCaution || !described.Contains(covariate.Name))
            .OrderBy(covariate => covariate, Comparer<Covariate>.Create((one, other) => other.Rank.CompareTo(one.Rank)))
            .ToList();
        if (covariates.Count == 0)
            return;

        var shown = covariates
            .Take(Math.Max(view.IsBrief ? 4 : 20, covariates.Count(covariate => covariate.IsCaution)))
            .ToList();
        var widest = 0.25;
        foreach (var covariate in shown)
            widest = Math.Max(widest, Math.Max(covariate.Before ?? 0, covariate.After ?? 0));
        Cells.Open(
            html,
            "Balance: the largest gap between an arm's mean and the population's, in standard deviations",
            ["Covariate", "Before weighting \u25CB", "The line marks zero", "After \u25CF"],
            "forest balance"
        );
        foreach (var covariate in shown)
        {
            html.Add(
                $"<tr><th>{covariate.Name}<td>{Figure(covariate.Before)}<td>"
                    + $"<svg aria-hidden=true><line class=axis y2=100% />"
            );
            if (covariate.Before is { } before)
                html.Add($"<circle class=before cx={96 * before / widest:0.#}% cy=50% r=4 />");
            if (covariate.After is { } after)
                html.Add($"<circle cx={96 * after / widest:0.#}% cy=50% r=4 />");
            html.Add($"</svg><td>{Figure(covariate.After)}");
            if (covariate.IsCaution)
                Cells.Badge(html, ResultStatus.Caution);
        }

        Cells.Close(html);
        if (described.Count > 0)
            html.Add($"<p class=note>The table of covariates by arm has others, and diagnostics.csv has all.</p>");
        else if (shown.Count < covariates.Count)
            html.Add($"<p class=note>diagnostics.csv has all {covariates.Count} covariates.</p>");
    }

    /// <summary>Those that the table of covariates by arm shows under this analysis's weights.</summary>
    private static HashSet<string> DescribedElsewhere(AnalysisView view) =>
        view.Study.Covariates is { } table && table.Outcome == view.Result.Outcome && view.IsWholePopulation
            ? [.. table.Rows.Where(row => row.DifferenceAfter is not null).Select(row => row.Column)]
            : [];

    private static double? Largest(IEnumerable<DiagnosticRow> rows, string check)
    {
        double? largest = null;
        foreach (var row in rows)
        {
            if (row.Check == check && row.Value is { } value)
                largest = Math.Max(largest ?? 0, Math.Abs(value));
        }

        return largest;
    }

    private static string Figure(double? value) => value is { } number ? NumberText.Fixed(number, 2) : "";

    private sealed record Covariate(string Name, double? Before, double? After, bool IsCaution)
    {
        public double Rank => Math.Max(Before ?? 0, After ?? 0) + (IsCaution ? 1000 : 0);
    }
}
