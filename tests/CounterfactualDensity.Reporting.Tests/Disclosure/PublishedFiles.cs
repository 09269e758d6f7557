using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Reporting.Output;
using Microsoft.VisualBasic.FileIO;

namespace CounterfactualDensity.Reporting.Tests.Disclosure;

/// <summary>The output files of a run with one outcome, read as someone who has nothing else would.</summary>
internal sealed class PublishedFiles(RunOutcome run)
{
    private readonly Dictionary<string, string> _files = OutputFiles
        .Render(run.Results, run.Record)
        .ToDictionary(file => file.Name, file => Encoding.UTF8.GetString(file.Content));

    public string AllText => string.Concat(_files.Values);

    public string Report => _files[OutputFiles.Report];

    public JsonNode Results => JsonNode.Parse(_files[OutputFiles.Results])!;

    public JsonNode Run => JsonNode.Parse(_files[OutputFiles.Run])!;

    public List<Dictionary<string, string>> Estimates => field ??= Table(OutputFiles.Estimates);

    public static double? Number(string? cell) =>
        string.IsNullOrEmpty(cell) ? null : double.Parse(cell, CultureInfo.InvariantCulture);

    public static double[] Numbers(JsonNode? list) => [.. list!.AsArray().Select(value => (double?)value ?? 0)];

    public JsonNode Analysis(string subgroup = "all") =>
        Results["analyses"]!.AsArray().Single(analysis => (string?)analysis!["subgroup"] == subgroup)!;

    public Dictionary<string, string>? Row(string estimand, string arm, string term = "", string subgroup = "all") =>
        Estimates.SingleOrDefault(row =>
            row["estimand"] == estimand && row["arm"] == arm && row["term"] == term && row["subgroup"] == subgroup
        );

    /// <summary>Null if it is withheld or absent.</summary>
    public double? Estimate(string estimand, string arm, string term = "", string subgroup = "all") =>
        Number(Row(estimand, arm, term, subgroup)?["estimate"]);

    public double? Check(
        string check,
        string arm,
        string term = "",
        string subgroup = "all",
        string column = "value"
    ) =>
        Number(
            Table(OutputFiles.Diagnostics)
                .Single(row =>
                    row["check"] == check && row["arm"] == arm && row["term"] == term && row["subgroup"] == subgroup
                )[column]
        );

    public List<Dictionary<string, string>> Curve(string arm, string reference = "") =>
        Table(OutputFiles.Densities).FindAll(row => row["arm"] == arm && row["reference"] == reference);

    public double Area(string arm, string reference = "", string column = "density")
    {
        var points = Curve(arm, reference)
            .ConvertAll(row => (Y: Number(row["y"])!.Value, Height: Number(row[column])!.Value));
        return points.Zip(points.Skip(1), (left, right) => (right.Y - left.Y) * (left.Height + right.Height) / 2).Sum();
    }

    /// <summary>The steps of the distribution function from 0 to 1. There is one if it is withheld.</summary>
    public double[] Steps(string arm)
    {
        var curve = Analysis()["distributions"]!.AsArray().SingleOrDefault(own => (string?)own!["arm"] == arm);
        double[] heights = [0, .. curve is null ? [] : Numbers(curve["probability"]), 1];
        return [.. heights.Zip(heights.Skip(1), (below, above) => above - below)];
    }

    private List<Dictionary<string, string>> Table(string name)
    {
        using var parser = new TextFieldParser(new StringReader(_files[name])) { Delimiters = [","] };
        var header = parser.ReadFields()!;
        var rows = new List<Dictionary<string, string>>();
        while (parser.ReadFields() is { } cells)
            rows.Add(header.Zip(cells).ToDictionary());
        return rows;
    }
}
