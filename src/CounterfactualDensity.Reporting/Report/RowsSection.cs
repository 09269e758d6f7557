using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Report;

/// <summary>Who is in the study: the two tables that describe it as a whole.</summary>
internal static class RowsSection
{
    public static void Write(Html html, StudyResults results, Study study)
    {
        if (results.Flow is not { } flow)
            return;
        html.Add($"<section id=rows><h2>Who is in the study</h2>");
        FlowTable.Write(html, flow, [.. results.Arms.Select(arm => Labels.Arm(results, arm))], study.MinimumCell);
        if (results.Covariates is { } table)
            CovariatesByArm.Write(
                html,
                results,
                table,
                study is { Weights: not null, WeightKind: WeightKind.Sampling }
            );
        html.Add($"</section>\n");
    }
}
