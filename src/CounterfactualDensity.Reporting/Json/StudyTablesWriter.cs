using System.Text.Json;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Json;

/// <summary>The flow of rows and the covariates by arm, for <see cref="ResultsWriter"/>.</summary>
internal static class StudyTablesWriter
{
    public static void Write(Utf8JsonWriter json, StudyResults results)
    {
        if (results.Flow is { } flow)
            json.Objects("flow", flow, Step);
        else
            json.WriteNull("flow");

        if (results.Covariates is not { } table)
        {
            json.WriteNull("covariates");
            return;
        }

        json.WriteStartObject("covariates");
        json.WriteString("outcome", table.Outcome);
        json.WriteNumber("not_shown", table.NotShown);
        json.Objects("rows", table.Rows, Row);
        json.WriteEndObject();
    }

    private static void Step(Utf8JsonWriter json, FlowStep step)
    {
        json.WriteString("stage", Word(step.Stage));
        json.WriteString("column", step.Column);
        json.WriteString("test", step.Test);
        json.Number("rows", step.Rows);
        json.WriteBoolean("has_more_rows", step.HasMoreRows);
        json.Numbers("arm_rows", step.ArmRows.Select(rows => (double?)rows).ToArray());
    }

    private static void Row(Utf8JsonWriter json, CovariateRow row)
    {
        json.WriteString("column", row.Column);
        json.WriteString("figure", Word(row.Figure));
        json.WriteString("level", row.Level);
        json.Numbers("before", row.Before.ToArray());
        json.Numbers("sd", row.Sd.ToArray());
        json.Numbers("after", row.After.ToArray());
        json.Number("difference_before", row.DifferenceBefore);
        json.Number("difference_after", row.DifferenceAfter);
        json.WriteBoolean("is_approximate", row.IsApproximate);
    }

    private static string Word(Enum member) => JsonNamingPolicy.SnakeCaseLower.ConvertName(member.ToString());
}
