using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Csv;

/// <summary>The three CSV files. Their columns are a public contract.</summary>
internal static class ResultTables
{
    public static void Estimates(Stream file, StudyResults results, int threads)
    {
        const string Header =
            "outcome,subgroup,arm,reference,estimand,model,term,estimate,se,lower,upper,p_value,p_adjusted,status,note";
        CsvTable.Write(file, Header, results.Analyses, threads, (table, analysis) =>
        {
            foreach (var row in analysis.Estimates)
            {
                table
                    .Text(analysis.Outcome)
                    .Text(analysis.Subgroup)
                    .Text(row.Arm)
                    .Text(row.Reference)
                    .Text(row.Estimand.Name)
                    .Text(row.Model)
                    .Text(row.Term)
                    .Number(row.Estimate)
                    .Number(row.Se)
                    .Number(row.Lower)
                    .Number(row.Upper)
                    .Number(row.PValue)
                    .Number(row.PAdjusted)
                    .Text(Labels.Status(row.Status))
                    .Text(row.Note)
                    .EndRow();
            }
        });
    }

    public static void Densities(Stream file, StudyResults results, int threads)
    {
        const string Header =
            "outcome,subgroup,arm,reference,model,y,density,lower,upper,band_lower,band_upper,rescaled";
        CsvTable.Write(file, Header, results.Analyses, threads, (table, analysis) =>
        {
            foreach (var curve in analysis.Densities)
            {
                for (var i = 0; i < curve.Y.Length; i++)
                {
                    table
                        .Text(analysis.Outcome)
                        .Text(analysis.Subgroup)
                        .Text(curve.Arm)
                        .Text(curve.Reference)
                        .Text(curve.Model)
                        .Number(curve.Y[i])
                        .Number(curve.Density[i])
                        .Number(curve.Lower[i])
                        .Number(curve.Upper[i])
                        .Number(curve.BandLower[i])
                        .Number(curve.BandUpper[i])
                        .Number(curve.Rescaled ? 1 : 0)
                        .EndRow();
                }
            }
        });
    }

    public static void Diagnostics(Stream file, StudyResults results, int threads)
    {
        const string Header = "outcome,subgroup,arm,check,term,value,threshold,status";
        CsvTable.Write(file, Header, results.Analyses, threads, (table, analysis) =>
        {
            foreach (var row in analysis.Diagnostics)
            {
                table
                    .Text(analysis.Outcome)
                    .Text(analysis.Subgroup)
                    .Text(row.Arm)
                    .Text(row.Check)
                    .Text(row.Term)
                    .Number(row.Value)
                    .Number(row.Threshold)
                    .Text(Labels.Status(row.Status))
                    .EndRow();
            }
        });
    }
}
