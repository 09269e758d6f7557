using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Views;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Report;

/// <summary>
/// The way into a study of many analyses: a grid of outcomes by subgroups, and a list of every comparison. Both sort.
/// </summary>
internal static class Overview
{
    public static void Write(Html html, StudyResults results, IReadOnlyList<AnalysisView> views)
    {
        html.Add($"<section id=overview><h2>Overview</h2>");
        if (StatusTally.Describe(results.Analyses) is { Length: > 0 } tally)
        {
            html.Add(
                $"<div class='alert caution' role=note>"
                    + $"<b>{tally}.</b> Each is marked below, and its page gives the reasons.</div>"
            );
        }

        WriteAnswer(html, results, views);
        if (views.Any(view => !view.IsWholePopulation))
            WriteGrid(html, results, views);
        WriteList(html, results, views);
        html.Add($"</section>\n");
    }

    private static bool Differs(StudyResults results, ArmComparison contrast) =>
        contrast.EqualityP <= 1 - results.Level;

    private static void WriteAnswer(Html html, StudyResults results, IReadOnlyList<AnalysisView> views)
    {
        for (var index = 0; index < views[0].Contrasts.Count; index++)
        {
            var tested = views
                .Where(view => view.IsWholePopulation && view.Contrasts[index].EqualityP is not null)
                .ToList();
            if (tested.Count == 0)
                continue;

            var differing = tested.FindAll(view => Differs(results, view.Contrasts[index]));
            var arms = $"{views[0].ArmLabel(views[0].Contrasts[index].Arm)} and {views[0].ArmLabel(results.Reference)}";
            html.Add(
                $"<div class=answer><p>Between {arms}, the distribution clearly differs for "
                    + $"{differing.Count} of {Labels.Count(tested.Count, "outcome", "outcomes")} tested.</p>"
            );
            foreach (var view in differing)
            {
                var separator = ReferenceEquals(view, differing[^1]) ? "" : ", ";
                html.Add($"<a href='#{view.Id}'>{view.Result.Outcome}</a>{separator}");
            }

            html.Add($"</div>");
        }
    }

    private static void WriteGrid(Html html, StudyResults results, IReadOnlyList<AnalysisView> views)
    {
        var subgroups = views.Select(view => view.Result.Subgroup).Distinct().ToList();
        html.Add(
            $"<p class=note>A cell gives the {OutcomeKinds.DifferenceName(results)} and leads to its analysis. "
                + $"It is <span class=differs>shaded</span> where the distributions "
        );
        html.Add(
            $"differ after adjustment for the study's many tests, which they can with equal means. "
                + $"<mark class=caution>!</mark> marks a caution, "
                + $"and <mark class=suppressed>*</mark> a flag on some other figure.</p>"
        );
        for (var index = 0; index < views[0].Contrasts.Count; index++)
        {
            var caption =
                $"{views[0].ArmLabel(views[0].Contrasts[index].Arm)} against {views[0].ArmLabel(results.Reference)}";
            Cells.Open(html, caption, subgroups.Prepend("Outcome").Select(Heading), "sortable grid");
            foreach (var outcome in views.GroupBy(view => view.Result.Outcome))
            {
                html.Add($"<tr><th>{outcome.First().Kind.NameBesideMean(outcome.Key)}");
                foreach (var subgroup in subgroups)
                {
                    if (outcome.FirstOrDefault(view => view.Result.Subgroup == subgroup) is { } found)
                        WriteGridCell(html, found, found.Contrasts[index]);
                    else
                        html.Add($"<td>");
                }
            }

            Cells.Close(html);
        }
    }

    /// <summary>The column above its level, which keeps ten subgroups within a page's width.</summary>
    private static Html Heading(string subgroup) =>
        subgroup.Split('=', 2) is [var column, var level]
            ? new Html().Add($"<small>{column}</small>{level}")
            : new Html().Add($"{subgroup}");

    private static void WriteGridCell(Html html, AnalysisView view, ArmComparison contrast)
    {
        var status = contrast.Status(view.Result);
        var mean = contrast.MeanDifference;
        OpenSortedCell(html, mean?.Estimate, Differs(view.Study, contrast));
        html.Add($"<a href='#{view.Id}'>");
        if (mean?.Estimate is null)
        {
            Cells.Badge(html, status > ResultStatus.Caution ? status : ResultStatus.Failed);
        }
        else
        {
            html.Add($"{Cells.Typeset(NumberText.Estimate(mean))}");
            if (status != ResultStatus.Ok)
                html.Add($" <mark class=caution title=caution>!</mark>");
            else if (view.Concerns.Count > 0)
                html.Add($" <mark class=suppressed title=flagged>*</mark>");
        }

        html.Add($"</a>");
    }

    private static void WriteList(Html html, StudyResults results, IReadOnlyList<AnalysisView> views)
    {
        var distance = views
            .SelectMany(view => view.Contrasts)
            .FirstOrDefault(contrast => contrast.Distance is not null)
            ?.Distance;
        Cells.Open(
            html,
            $"Every comparison, with {Labels.Level(results.Level)} intervals",
            [
                "Outcome",
                "Subgroup",
                "Arms",
                "Rows",
                Labels.Sentence(OutcomeKinds.DifferenceName(results)),
                distance is null ? "Distance" : Labels.Quantity(distance),
                "Equal distributions, adjusted p",
                "Status",
            ],
            "sortable list"
        );
        foreach (var view in views)
        {
            foreach (var contrast in view.Contrasts)
            {
                html.Add(
                    $"<tr><th><a href='#{view.Id}'>{view.Kind.NameBesideMean(view.Result.Outcome)}</a>"
                        + $"<td>{view.Result.Subgroup}<td>{contrast.Name}"
                );
                OpenSortedCell(html, view.Result.Rows);
                if (view.Result.Rows is { } rows)
                    html.Add($"{NumberText.Whole(rows)}");
                foreach (var row in new[] { contrast.MeanDifference, contrast.Distance })
                {
                    OpenSortedCell(html, row?.Estimate);
                    if (row?.Estimate is not null)
                        Cells.Value(html, row, isFlagged: false);
                }

                OpenSortedCell(html, contrast.EqualityP, Differs(results, contrast));
                html.Add($"{NumberText.PValue(contrast.EqualityP)}");
                var status = contrast.Status(view.Result);
                var isFlagged = status == ResultStatus.Ok && view.Concerns.Count > 0;
                OpenSortedCell(html, isFlagged ? -0.5 : -(int)status);
                if (isFlagged)
                    html.Add($"<mark class=suppressed>flagged</mark>");
                else if (status == ResultStatus.Ok)
                    html.Add($"ok");
                Cells.Badge(html, status);
            }
        }

        Cells.Close(html);
    }

    private static void OpenSortedCell(Html html, double? key, bool isShaded = false)
    {
        html.Add($"<td{(isShaded ? " class=differs" : "")} data-key='");
        if (key is { } value)
            html.Add($"{value:G9}");
        html.Add($"'>");
    }
}
