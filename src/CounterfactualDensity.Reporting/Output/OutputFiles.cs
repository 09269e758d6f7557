using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Csv;
using CounterfactualDensity.Reporting.Json;
using CounterfactualDensity.Reporting.Report;

namespace CounterfactualDensity.Reporting.Output;

internal sealed record OutputFile(string Name, byte[] Content);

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

    public static IReadOnlyList<OutputFile> Render(StudyResults results, RunRecord record) =>
        [
            new(Report, ReportPage.Write(results, record)),
            new(Estimates, ResultTables.Estimates(results)),
            new(Densities, ResultTables.Densities(results)),
            new(Diagnostics, ResultTables.Diagnostics(results)),
            new(Results, ResultsJson.Write(results)),
            new(Run, RunJson.Write(record)),
        ];

    public static string MediaType(string name) =>
        Path.GetExtension(name) switch
        {
            ".html" => "text/html; charset=utf-8",
            ".csv" => "text/csv; charset=utf-8",
            _ => "application/json",
        };
}
