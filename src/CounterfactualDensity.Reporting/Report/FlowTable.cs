using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Report;

/// <summary>The flow from the rows read to the rows analysed.</summary>
internal static class FlowTable
{
    private const int MostOutcomes = 12;

    public static void Write(Html html, IReadOnlyList<FlowStep> flow, IReadOnlyList<string> arms, int minimumCell)
    {
        var outcomes = flow.Where(step => step.Stage == FlowStage.Observed).ToList();
        Cells.Open(html, "From the rows read to the rows analysed", ["Rows", "All", .. arms], "flow");
        foreach (var step in flow.Where(step => step.Stage != FlowStage.Observed).Concat(outcomes.Take(MostOutcomes)))
        {
            var isTotal = step.Stage is FlowStage.Read or FlowStage.People or FlowStage.Analysed;
            html.Add($"<tr class='{(isTotal ? "total" : "part")}'><th>{Label(step)}<td>");
            if (step.Rows is null && step.ArmRows.Count == 0)
                html.Add($"fewer than {minimumCell}");
            else
                html.Add($"{(step.HasMoreRows ? "just over " : "")}{Count(step.Rows)}");
            for (var arm = 0; arm < arms.Count; arm++)
                html.Add($"<td>{(step.ArmRows.Count > 0 ? Count(step.ArmRows[arm]) : "")}");
        }

        Cells.Close(html);
        if (flow.Any(step => step.Stage == FlowStage.Where))
            html.Add($"<p class=note>A row is counted under the first test that it fails. A blank fails.</p>");
        if (outcomes.Count > MostOutcomes)
            html.Add($"<p class=note>results.json has the rows of all {outcomes.Count} outcomes.</p>");
    }

    private static string Count(long? rows) => rows is { } shown ? NumberText.Whole(shown) : "withheld";

    private static string Label(FlowStep step) =>
        step.Stage switch
        {
            FlowStage.Read => "Read from the file",
            FlowStage.Where => $"Left out: {step.Column} is not {step.Test}",
            FlowStage.ZeroWeight => $"Left out: {step.Column} is 0",
            FlowStage.People => $"People, counting each row {step.Column} times",
            FlowStage.NoTreatment => $"Left out: {step.Column} is blank",
            FlowStage.Analysed => "Analysed",
            FlowStage.Trimmed => "Of those analysed, trimmed for poor overlap",
            _ => $"Of those analysed, with a value of {step.Column}",
        };
}
