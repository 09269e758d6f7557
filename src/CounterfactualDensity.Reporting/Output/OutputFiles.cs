using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Csv;
using CounterfactualDensity.Reporting.Json;
using CounterfactualDensity.Reporting.Report;

namespace CounterfactualDensity.Reporting.Output;

/// <summary>The files of an output folder. All but the report and run.json depend on the results alone.</summary>
internal static class OutputFiles
{
    public const string Report = "report.html";
    public const string Estimates = "estimates.csv";
    public const string Densities = "densities.csv";
    public const string Diagnostics = "diagnostics.csv";
    public const string Results = "results.json";
    public const string Run = "run.json";

    public static IReadOnlyList<string> Names { get; } = [Report, Estimates, Densities, Diagnostics, Results, Run];

    /// <param name="threads">The bytes do not depend on it.</param>
    public static IReadOnlyList<OutputFile> Render(StudyResults results, RunRecord record, int threads = 1) =>
        [
            new(Report, file => ReportPage.Write(file, results, record, threads)),
            new(Estimates, file => ResultTables.Estimates(file, results, threads)),
            new(Densities, file => ResultTables.Densities(file, results, threads)),
            new(Diagnostics, file => ResultTables.Diagnostics(file, results, threads)),
            new(Results, file => ResultsJson.Write(file, results, threads)),
            new(Run, file => RunJson.Write(file, record)),
        ];

    public static string MediaType(string name) =>
        Path.GetExtension(name) switch
        {
            ".html" => "text/html; charset=utf-8",
            ".csv" => "text/csv; charset=utf-8",
            _ => "application/json",
        };
}
