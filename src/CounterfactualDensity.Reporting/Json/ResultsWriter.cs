using System.Text.Json;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Json;

/// <summary>
/// Writes each property of the result records under its snake_case name. A test holds it to what the serialiser would
/// write.
/// </summary>
internal static class ResultsWriter
{
    public static void Study(Utf8JsonWriter json, StudyResults results, int threads)
    {
        json.WriteNumber("format_version", results.FormatVersion);
        json.WriteString("name", results.Name);
        json.Number("level", results.Level);
        json.WriteString("treatment", results.Treatment);
        json.Strings("arms", results.Arms);
        json.WriteString("reference", results.Reference);
        json.WriteString("population", results.Population);
        json.WriteString("population_arm", results.PopulationArm);
        json.WriteNumber("rows", results.Rows);
        json.Strings("notices", results.Notices);
        json.Objects("outcomes", results.Outcomes, Outcome);
        json.ManyObjects("analyses", results.Analyses, threads, Analysis);
        StudyTablesWriter.Write(json, results);
        json.WritePropertyName("profile");
        if (results.Profile is { } profile)
            Profile(json, profile);
        else
            json.WriteNullValue();
    }

    private static void Profile(Utf8JsonWriter json, DataProfile profile)
    {
        json.WriteStartObject();
        json.WriteNumber("rounded_to", profile.RoundedTo);
        json.WriteNumber("left_out", profile.LeftOut);
        json.Numbers("arm_rows", profile.ArmRows.Select(rows => (double)rows).ToList());
        json.Objects("columns", profile.Columns, Column);
        json.WriteEndObject();
    }

    private static void Column(Utf8JsonWriter json, ProfiledColumn column)
    {
        json.WriteString("name", column.Name);
        json.WriteString("type", column.Type);
        json.WriteNumber("blanks", column.Blanks);
        json.WriteNumber("sampled", column.Sampled);
        json.WriteBoolean("is_constant", column.IsConstant);
        json.WriteStartObject("levels");
        foreach (var (tag, rows) in column.Levels)
            json.WriteNumber(tag, rows);
        json.WriteEndObject();
        json.Numbers("deciles", column.Deciles);
        json.Numbers("leans", column.Leans.Select(lean => (double)lean).ToList());
    }

    private static void Outcome(Utf8JsonWriter json, OutcomeSummary outcome)
    {
        json.WriteString("name", outcome.Name);
        json.WriteString("transform", outcome.Transform);
        json.Number("low", outcome.Low);
        json.Number("high", outcome.High);
        json.Number("knee", outcome.Knee);
        json.Numbers("atoms", outcome.Atoms);
        json.WriteBoolean("has_density", outcome.HasDensity);
        json.Number("horizon", outcome.Horizon);
    }

    private static void Analysis(Utf8JsonWriter json, AnalysisResult analysis)
    {
        json.WriteString("outcome", analysis.Outcome);
        json.WriteString("subgroup", analysis.Subgroup);
        Verdict(json, analysis.Status, analysis.Note);
        json.Number("rows", analysis.Rows);
        json.Objects("estimates", analysis.Estimates, Estimate);
        json.Objects("densities", analysis.Densities, Density);
        json.Objects("histograms", analysis.Histograms, Histogram);
        json.Objects("distributions", analysis.Distributions, Distribution);
        json.Objects("at_risk", analysis.AtRisk, AtRisk);
        json.Objects("models", analysis.Models, Model);
        json.Objects("diagnostics", analysis.Diagnostics, Diagnostic);
        json.Objects("overlap", analysis.Overlap, Overlap);
    }

    private static void Estimate(Utf8JsonWriter json, EstimateRow row)
    {
        json.WriteString("arm", row.Arm);
        json.WriteString("reference", row.Reference);
        json.WriteString("estimand", row.Estimand.Name);
        json.WriteString("model", row.Model);
        json.WriteString("term", row.Term);
        json.Number("estimate", row.Estimate);
        json.Number("se", row.Se);
        json.Number("lower", row.Lower);
        json.Number("upper", row.Upper);
        json.Number("p_value", row.PValue);
        json.Number("p_adjusted", row.PAdjusted);
        json.Number("p_holm", row.PHolm);
        json.Number("p_benjamini_hochberg", row.PBenjaminiHochberg);
        json.Number("plug_in", row.PlugIn);
        Verdict(json, row.Status, row.Note);
    }

    private static void Density(Utf8JsonWriter json, DensityCurve curve)
    {
        json.WriteString("arm", curve.Arm);
        json.WriteString("reference", curve.Reference);
        json.WriteString("model", curve.Model);
        json.Numbers("y", curve.Y);
        json.Numbers("density", curve.Density);
        json.Numbers("lower", curve.Lower);
        json.Numbers("upper", curve.Upper);
        json.Numbers("band_lower", curve.BandLower);
        json.Numbers("band_upper", curve.BandUpper);
        json.Objects("differs", curve.Differs, Differing);
        json.WriteBoolean("rescaled", curve.Rescaled);
    }

    private static void Differing(Utf8JsonWriter json, DifferingRange range)
    {
        json.Number("from", range.From);
        json.Number("to", range.To);
        json.WriteBoolean("higher", range.Higher);
    }

    private static void Histogram(Utf8JsonWriter json, OutcomeHistogram histogram)
    {
        json.WriteString("arm", histogram.Arm);
        json.Numbers("edges", histogram.Edges);
        json.Numbers("shares", histogram.Shares);
    }

    private static void Distribution(Utf8JsonWriter json, DistributionCurve curve)
    {
        json.WriteString("arm", curve.Arm);
        json.Numbers("y", curve.Y);
        json.Numbers("probability", curve.Probability);
        json.Numbers("lower", curve.Lower);
        json.Numbers("upper", curve.Upper);
        json.WriteString("note", curve.Note);
        json.Objects("bounds", curve.Bounds, Bounds);
        json.Numbers("band_lower", curve.BandLower);
        json.Numbers("band_upper", curve.BandUpper);
        json.Numbers("unadjusted", curve.Unadjusted);
    }

    private static void AtRisk(Utf8JsonWriter json, NumbersAtRisk numbers)
    {
        json.WriteString("arm", numbers.Arm);
        json.Numbers("times", numbers.Times);
        json.Numbers("rows", numbers.Rows);
        json.WriteNumber("rounded_to", numbers.RoundedTo);
    }

    private static void Bounds(Utf8JsonWriter json, DistributionBounds bounds)
    {
        json.Number("odds", bounds.Odds);
        json.Numbers("low", bounds.Low);
        json.Numbers("high", bounds.High);
        json.Numbers("lower", bounds.Lower);
        json.Numbers("upper", bounds.Upper);
    }

    private static void Model(Utf8JsonWriter json, ModelResult model)
    {
        json.WriteString("arm", model.Arm);
        json.WriteString("model", model.Model);
        json.WriteBoolean("chosen", model.Chosen);
        Verdict(json, model.Status, model.Note);
        json.Strings("terms", model.Terms);
        json.Numbers("coefficients", model.Coefficients);
        json.Numbers("standard_errors", model.StandardErrors);
        json.Numbers("plug_in", model.PlugIn);
        json.Matrix("covariance", model.Covariance);
    }

    private static void Diagnostic(Utf8JsonWriter json, DiagnosticRow row)
    {
        json.WriteString("arm", row.Arm);
        json.WriteString("check", row.Check);
        json.WriteString("term", row.Term);
        json.Number("value", row.Value);
        json.Number("threshold", row.Threshold);
        Verdict(json, row.Status, row.Note);
    }

    private static void Overlap(Utf8JsonWriter json, OverlapHistogram histogram)
    {
        json.WriteString("arm", histogram.Arm);
        json.Numbers("in_arm", histogram.InArm);
        json.Numbers("in_others", histogram.InOthers);
    }

    private static void Verdict(Utf8JsonWriter json, ResultStatus status, string note)
    {
        json.WriteString("status", Labels.Status(status));
        json.WriteString("note", note);
    }
}
