using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Figures;
using CounterfactualDensity.Reporting.Views;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Report;

/// <summary>How each arm's model was chosen, and what it is.</summary>
internal static class ModelDetail
{
    public static void Write(Html html, AnalysisView view)
    {
        if (view.Result.Models.Count == 0)
            return;

        html.Add($"<details><summary>Models: held-out risk, coefficients and weights</summary>");
        if (view.Rows(Estimands.DensityFreedom).Count > 0)
        {
            html.Add(
                $"<p class=note>These are the paper's models, which sum a density up in a few coefficients. "
                    + $"The curves above do not use them.</p>"
            );
        }

        RiskFigures.Write(html, view);
        WriteCoefficients(html, view);
        foreach (var arm in view.Arms)
            WriteCandidates(html, view, arm);
        if (view.IsBrief)
            html.Add($"<p class=note>estimates.csv has every candidate.</p>");
        html.Add($"</details>");
    }

    private static void WriteCoefficients(Html html, AnalysisView view)
    {
        var rows = view.Rows(Estimands.Coefficient);
        if (rows.Count == 0)
            return;

        var arms = view.Arms.Where(arm => rows.Exists(row => row.Arm == arm)).ToList();
        Cells.Open(
            html,
            $"Coefficients of the chosen models, with {view.Level} intervals",
            arms.Select(view.ArmLabel).Prepend("Term")
        );
        html.Add($"<tr><th>Model");
        foreach (var arm in arms)
            html.Add($"<td>{rows.First(row => row.Arm == arm).Model}");
        foreach (var term in rows.GroupBy(row => row.Term))
        {
            html.Add($"<tr><th>{term.Key}");
            foreach (var arm in arms)
                Cells.Estimate(
                    html,
                    term.FirstOrDefault(row => row.Arm == arm),
                    isFlagged: view.Result.Status == ResultStatus.Ok
                );
        }

        Cells.Close(html);
    }

    private static void WriteCandidates(Html html, AnalysisView view, string arm)
    {
        var risks = view.Rows(Estimands.Risk, arm);
        var weights = view.Rows(Estimands.Weight, arm);
        var distances = view.Rows(Estimands.ModelDistance, arm);
        double? Weight(ModelResult model) => weights.Find(row => row.Model == model.Model)?.Estimate;
        var models = view
            .Result.Models.Where(model =>
                model.Arm == arm && (!view.IsBrief || model.Chosen || Weight(model) is not (null or 0))
            )
            .ToList();
        if (models.Count == 0 || (view.IsBrief && models.Count == 1))
            return;

        Cells.Open(
            html,
            "Candidates for " + view.ArmLabel(arm),
            ["Model", "Risk", "Weight", "Distance to the truth", "Note"],
            "noted"
        );
        foreach (var model in models)
        {
            html.Add(
                $"<tr{(model.Chosen ? " class=chosen" : "")}><th>{model.Model}{(model.Chosen ? " (chosen)" : "")}"
            );
            var risk = risks.Find(row => row.Model == model.Model)?.Estimate;
            html.Add($"<td>{(risk is { } value ? Cells.Typeset(NumberText.Fixed(value, 4)) : "")}");
            html.Add($"<td>{Cells.Typeset(NumberText.Short(Weight(model)))}<td>");
            if (distances.Find(row => row.Model == model.Model) is { Estimate: not null } distance)
                Cells.Value(html, distance, isFlagged: false);
            html.Add($"<td>");
            // What holds for the whole analysis is said once, at its head.
            var note =
                view.Result.Note.Length > 0
                    ? model.Note.Replace(view.Result.Note, "", StringComparison.Ordinal).Trim()
                    : model.Note;
            if (note.Length == 0)
                continue;
            Cells.Badge(html, model.Status);
            html.Add($" {note}");
        }

        Cells.Close(html);
    }
}
