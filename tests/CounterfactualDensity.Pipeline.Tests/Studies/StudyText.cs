using System.Buffers;
using System.Text;
using System.Text.Json;
using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.StudyFiles;

namespace CounterfactualDensity.Pipeline.Tests.Studies;

internal static class StudyText
{
    /// <summary>Every key, at a value that is not its default.</summary>
    public const string Full = """
        name: Hjärta 2024
        data:
          path: cohort.csv
          format: text
          delimiter: semicolon
          encoding: windows-1252
          decimal: comma
          thousands: space
          header_line: 3
          row_names: true
          sheet: 2024
          date_order: dmy
          earliest_year: 1930
          missing: [-99, okänd]
        where: {age: {min: 18, max: 89.5}, entered: {max: 2024-02-01}, région: [nord, "007"], smoker: false}
        treatment: {column: therapy, reference: "no"}
        outcomes:
          - cd4
          - {column: "cost, €", transform: asinh, range: [0, 2.5e5], atoms: [0], intervals: [[null, 100], [100, 2500]]}
        covariates: [age, sex, région]
        categorical: [région]
        subgroups: [sex, {column: age, breaks: [50, 70.5]}]
        weights: w
        cluster: hospital
        folds: 3
        repeats: 2
        seed: -7
        level: 0.9
        learner: forest
        boosting: fasttree
        propensity: {clip: 0.05, known: {"no": 0.25, new: 0.75}}
        models:
          - {family: series, basis: legendre, sizes: [2, 4-5], base: {beta: [2, 5]}}
          - {family: mixture, distance: {name: tv, smoothing: erf, t: 20}, sizes: 2}
        selection: {rule: convex, distance: hellinger, nested: true}
        effects: {distances: [kl, chi2], estimator: one-step, conservative: true}
        quantiles: [0.5]
        adjustment: bh
        minimum_cell: 11
        schedule: {cron: "0 3 * * MON", timezone: Europe/Oslo}

        """;

    private static readonly string[] Required = ["data: d.csv", "treatment: a", "outcomes: [y]", "covariates: [x]"];

    /// <summary>The lines given, then the required keys that they leave out.</summary>
    public static string With(string lines) =>
        string.Join(
            '\n',
            Required
                .Where(line => !("\n" + lines).Contains($"\n{line.Split(' ')[0]}", StringComparison.Ordinal))
                .Prepend(lines)
        );

    public static Study Parse(string text) => StudyFile.Parse(text, "study.yaml");

    public static string Refusal(string text) => Assert.Throws<InputException>(() => Parse(text)).Message;

    public static string Written(Study study)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(bytes))
            StudyFile.Write(study, writer);
        return Encoding.UTF8.GetString(bytes.WrittenSpan);
    }
}
