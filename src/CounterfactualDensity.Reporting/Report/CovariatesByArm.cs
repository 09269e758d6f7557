using System.Globalization;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Report;

/// <summary>The covariates by arm before and after weighting, in their own units, as a paper's first table.</summary>
internal static class CovariatesByArm
{
    private const string About = "\u2248\u202F";

    public static void Write(Html html, StudyResults results, CovariateTable table, bool hasSamplingWeights)
    {
        var arms = results.Arms;
        html.Add(
            $"<div class=scroll tabindex=0><table class=covariates><caption>Covariates by arm</caption><thead><tr>"
                + $"<th rowspan=2>Covariate<th colspan='{arms.Count + 1}' class=group>Before weighting"
                + $"<th colspan='{arms.Count + 1}' class=group>After weighting<tr>"
        );
        string[] header = [.. arms.Select(arm => Labels.Arm(results, arm)), "Std. diff."];
        foreach (var name in header.Concat(header))
            html.Add($"<th>{name}");
        html.Add($"<tbody>");
        foreach (var row in table.Rows)
            WriteRow(html, row, arms.Count);
        Cells.Close(html);
        html.Add($"<p class=note>{string.Join(' ', Notes(results, table, hasSamplingWeights))}</p>");
    }

    private static void WriteRow(Html html, CovariateRow row, int arms)
    {
        html.Add($"<tr><th>{row.Column}<small>{Label(row)}</small>");
        if (row.Figure == CovariateFigure.Withheld)
        {
            html.Add($"<td colspan='{2 * arms + 2}'><small>withheld, since it would count a few rows</small>");
            return;
        }

        // The widest arm's deviation gets three digits, and the row's means get as many places.
        var places = NumberText.Decimals(row.Sd.Max() ?? 0, 3);
        foreach (var (arm, mean) in row.Before.Index())
        {
            html.Add($"<td>{Figure(row, mean, places)}");
            if (row.Sd.ElementAtOrDefault(arm) is { } deviation)
                html.Add($" <small>({NumberText.Fixed(deviation, places)})</small>");
        }

        html.Add($"<td>{Difference(row.DifferenceBefore)}");
        foreach (var mean in row.After)
            html.Add($"<td>{(row.IsApproximate && mean is not null ? About : "")}{Figure(row, mean, places)}");
        html.Add($"<td>{Difference(row.DifferenceAfter)}");
    }

    private static string Label(CovariateRow row) =>
        row.Figure switch
        {
            CovariateFigure.Mean => ", mean (SD)",
            CovariateFigure.MeanDate => ", mean (SD in days)",
            CovariateFigure.Level => $" = {row.Level}",
            CovariateFigure.OtherLevels => ", other levels",
            CovariateFigure.OtherOrBlank => ", other or blank",
            CovariateFigure.Blank => ", blank",
            _ => "",
        };

    private static string Figure(CovariateRow row, double? value, int places) =>
        value is not { } number ? "\u2013"
        : row.Figure == CovariateFigure.Mean ? Cells.Typeset(NumberText.Fixed(number, places))
        : row.Figure == CovariateFigure.MeanDate ? Date(number)
        : NumberText.Fixed(100 * number, 1) + "%";

    // A file can store a day that the calendar does not reach.
    private static string Date(double days) =>
        DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber + Math.Floor(days) is var day
        && day >= 0
        && day <= DateOnly.MaxValue.DayNumber
            ? DateOnly.FromDayNumber((int)day).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)
            : NumberText.Fixed(days, 0);

    private static string Difference(double? value) =>
        value is { } number ? Cells.Typeset(NumberText.Fixed(number, 2)) : "\u2013";

    private static IEnumerable<string> Notes(StudyResults results, CovariateTable table, bool hasSamplingWeights)
    {
        if (hasSamplingWeights)
            yield return "Both sides use the sampling weights.";
        if (table.Outcome.Length > 0)
            yield return $"After weighting, each arm's rows with a value of {table.Outcome} stand for the population.";
        var compared = results.Arms.Count > 2 ? "the furthest arm" : "the other arm";
        yield return $"The standardised difference is {compared} less {Labels.Arm(results, results.Reference)}, "
            + "in pooled standard deviations before weighting.";
        if (table.Rows.Any(row => row.IsApproximate))
            yield return "A mean marked \u2248, and its difference, are worked out from binned values.";
        if (table.Rows.Any(row => row.After.Contains(null)))
            yield return "A dash is a figure that is withheld or does not exist.";
        if (table.NotShown > 0)
        {
            var others = Labels.Count(table.NotShown, "covariate", "covariates");
            yield return $"Not shown: the {others} in which the arms differ least.";
        }
    }
}
