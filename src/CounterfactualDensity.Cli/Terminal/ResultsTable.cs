using System.Text;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Views;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Cli.Terminal;

/// <summary>The headline results on about one screen, however large the study.</summary>
internal static class ResultsTable
{
    private const int MostLines = 40;
    private const int MostConcerns = 8;
    private const int MostIntervals = 5;

    public static void Print(StudyResults results) => Console.Out.Write(Text(results));

    public static string Text(StudyResults results)
    {
        var text = new StringBuilder();
        var size = results.Analyses.Count == 1 ? "" : $", {NumberText.Whole(results.Analyses.Count)} analyses";
        Line(text, $"{results.Name}: effect of {results.Treatment}, {Labels.Count(results.Rows, "row", "rows")}{size}");
        if (!PopulationWords.IsEveryone(results))
            Line(text, PopulationWords.Sentence(results));
        foreach (var notice in results.Notices)
            Line(text, "note: " + notice);
        text.Append('\n');
        if (results.Analyses is [var only])
            AppendDetail(text, results, only);
        else
            AppendOverview(text, results);
        AppendConcerns(text, results);
        return text.ToString();
    }

    private static void AppendDetail(StringBuilder text, StudyResults results, AnalysisResult analysis)
    {
        foreach (var contrast in ArmComparison.Of(results, analysis))
        {
            var table = new TextTable(
                $"{analysis.Outcome}, {contrast.Name}",
                "estimate",
                Labels.Level(results.Level) + " interval",
                "p",
                "status"
            );
            var kind = results.KindOf(analysis);
            foreach (var row in Headlines(analysis, contrast, kind))
            {
                var label = row.Estimand.LabelFor(kind)
                    ?? (row.Estimand as ContrastEstimand)?.FullLabel(row.Term)
                    ?? Labels.Quantity(row);
                var estimate = row.Estimand.Role == EstimandRole.Test ? "" : NumberText.Estimate(row);
                table.Add(label, estimate, NumberText.Interval(row), NumberText.PValue(row.PValue), Flag(row.Status));
            }

            if (contrast.Rows.Count > 0)
                text.Append(table.ToText()).Append('\n');
        }

        foreach (var curve in analysis.Densities.Where(curve => curve.Reference.Length == 0))
            Line(text, $"density of arm {curve.Arm}: {curve.Model}");
    }

    private static IEnumerable<EstimateRow> Headlines(AnalysisResult analysis, ArmComparison contrast, OutcomeKind kind)
    {
        var isFewValued = contrast.Rows.Count(row => row.Estimand == Estimands.AtomDifference) > 3;
        // Whoever states an interval looks for its probability first.
        var intervals = contrast.Rows.Where(row => row.Estimand == Estimands.ProbabilityDifference);
        return contrast
            .Rows.Where(row => row.Estimand.IsHeadline(row.Term))
            .Concat(intervals.Take(MostIntervals))
            .Where(row => !(isFewValued && row.Estimand == Estimands.AtomDifference) && !kind.Repeats(row))
            .Concat(analysis.Estimates.Where(row => row.Estimand is Robustness && row.Arm == contrast.Arm));
    }

    /// <summary>Every analysis if they fit, else the first outcomes in the whole population.</summary>
    private static void AppendOverview(StringBuilder text, StudyResults results)
    {
        var room = Math.Max(1, MostLines / Math.Max(1, results.Arms.Count - 1));
        var shown =
            results.Analyses.Count <= room
                ? results.Analyses
                : [.. results.Analyses.Where(analysis => analysis.Subgroup == "all").Take(room)];
        var distance = shown
            .SelectMany(analysis => analysis.Estimates)
            .FirstOrDefault(row => row.Estimand == Estimands.Distance)
            ?.Term;
        var hasSubgroups = shown.Any(analysis => analysis.Subgroup != "all");
        var table = new TextTable(
            "outcome",
            "subgroup",
            "arms",
            $"{OutcomeKinds.DifferenceName(results)} ({Labels.Level(results.Level)})",
            distance + " distance",
            "p equal*",
            "status"
        );
        foreach (var analysis in shown)
        {
            foreach (var contrast in ArmComparison.Of(results, analysis))
            {
                table.Add(
                    results.KindOf(analysis).NameBesideMean(analysis.Outcome),
                    hasSubgroups ? analysis.Subgroup : "",
                    contrast.Name,
                    Figure(contrast.MeanDifference),
                    Figure(contrast.Distance),
                    NumberText.PValue(contrast.EqualityP),
                    Flag(contrast.Status(analysis))
                );
            }
        }

        text.Append(table.ToText()).Append("* test of equal distributions, adjusted across the study\n");
        if (shown.Count < results.Analyses.Count)
            Line(
                text,
                "The report has the other "
                    + $"{Labels.Count(results.Analyses.Count - shown.Count, "analysis", "analyses")}."
            );
    }

    private static void AppendConcerns(StringBuilder text, StudyResults results)
    {
        var concerns = results
            .Analyses.SelectMany(analysis =>
                Concern.Of(analysis, results.KindOf(analysis)).Select(concern => new Located(analysis, concern))
            )
            .ToList();
        if (concerns.Count == 0)
            return;

        text.Append('\n');
        var isMany = results.Analyses.Count > 1;
        if (isMany)
            Line(text, StatusTally.Describe(results.Analyses) + ".");
        var groups = concerns
            .GroupBy(item => item.Concern.Text)
            .OrderBy(group => Urgency(group.First().Concern))
            .ThenByDescending(group => group.Count())
            .ToList();
        foreach (var group in groups.Take(MostConcerns))
        {
            var (analysis, concern) = group.First();
            var others = group.Count() > 1 ? $" and {group.Count() - 1} more" : "";
            var place = isMany ? $" ({analysis.Outcome}, {analysis.Subgroup}{others})" : "";
            Line(text, $"{Flag(concern.Status)}{place}: {concern.Describe()}");
        }

        if (groups.Count > MostConcerns)
            Line(text, $"The report has {groups.Count - MostConcerns} more of these.");
    }

    private static int Urgency(Concern concern) =>
        concern.Status switch
        {
            ResultStatus.Failed => 0,
            ResultStatus.Caution => concern.Subjects.Count == 0 ? 1 : 2,
            _ => 3,
        };

    private static string Figure(EstimateRow? row) => row is null ? "" : NumberText.WithInterval(row);

    private static string Flag(ResultStatus status) =>
        status == ResultStatus.Ok ? "" : Labels.Status(status).ToUpperInvariant();

    private static void Line(StringBuilder text, string line) => text.Append(TextTable.OneLine(line)).Append('\n');

    private sealed record Located(AnalysisResult Analysis, Concern Concern);
}
