using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Json;
using CounterfactualDensity.Reporting.Output;

namespace CounterfactualDensity.Reporting.Tests.Output;

public sealed class OutputFilesTests
{
    [Theory]
    [InlineData(
        "estimates.csv",
        "outcome,subgroup,arm,reference,estimand,model,term,estimate,se,lower,upper,p_value,p_adjusted,status,note",
        "cost,all,new,usual,mean_difference,,,-20,10,-40,0,0.04,0.3,ok,"
    )]
    [InlineData(
        "diagnostics.csv",
        "outcome,subgroup,arm,check,term,value,threshold,status",
        "cost,all,usual,balance_after,covariate1,0.004,0.1,ok"
    )]
    public void A_table_has_the_columns_of_the_contract(string name, string header, string row)
    {
        var lines = Text(SampleStudy.One(), name).Split('\n');

        Assert.Equal(header, lines[0]);
        Assert.Contains(row, lines);
    }

    [Fact]
    public void Densities_read_back_to_the_last_digit()
    {
        var results = SampleStudy.One();
        var lines = Text(results, OutputFiles.Densities).TrimEnd().Split('\n');
        var curve = results.Analyses[0].Densities[^1];

        Assert.Equal(
            "outcome,subgroup,arm,reference,model,y,density,lower,upper,band_lower,band_upper,rescaled",
            lines[0]
        );
        Assert.Equal(1 + 3 * 201, lines.Length);
        Assert.StartsWith("cost,all,new,usual,series/cosine/l2/6,", lines[^1], StringComparison.Ordinal);
        Assert.Equal(
            [
                curve.Y[^1],
                curve.Density[^1],
                curve.Lower[^1],
                curve.Upper[^1],
                curve.BandLower[^1],
                curve.BandUpper[^1],
                0,
            ],
            lines[^1].Split(',')[5..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))
        );
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("+cmd|x", "'+cmd|x")]
    [InlineData("-1+1", "'-1+1")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("\t=1+1", "\"'\t=1+1\"")]
    [InlineData("-Infinity", "'-Infinity")]
    [InlineData("-1", "-1")]
    [InlineData("+0.5", "+0.5")]
    [InlineData("-1E-05", "-1E-05")]
    [InlineData("-", "-")]
    [InlineData("../x", "../x")]
    [InlineData("a,\"b\"\nc", "\"a,\"\"b\"\"\nc\"")]
    public void Text_is_never_a_formula_and_numbers_stay_numbers(string level, string cell) =>
        Assert.Contains(
            $"\ncost,all,{cell},usual,mean_difference,",
            Text(SampleStudy.One("cost", "usual", level), OutputFiles.Estimates),
            StringComparison.Ordinal
        );

    [Fact]
    public void Only_a_table_beyond_ascii_has_the_mark_that_excel_needs()
    {
        Assert.Equal('o', Text(SampleStudy.One("cost"), OutputFiles.Estimates)[0]);
        Assert.Equal('\uFEFF', Text(SampleStudy.One("coût"), OutputFiles.Estimates)[0]);
    }

    [Fact]
    public void Every_file_is_the_same_under_any_locale()
    {
        var results = SampleStudy.Registry(2, 3);
        var plain = OutputFiles.Render(results, SampleStudy.Record).Select(file => file.Content).ToList();
        var before = CultureInfo.CurrentCulture;
        var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        odd.NumberFormat.NumberDecimalSeparator = ",";
        odd.NumberFormat.NumberGroupSeparator = ".";
        odd.NumberFormat.NegativeSign = "~";
        odd.DateTimeFormat.TimeSeparator = ".";
        CultureInfo.CurrentCulture = odd;
        try
        {
            Assert.Equal(plain, OutputFiles.Render(results, SampleStudy.Record).Select(file => file.Content));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void Every_file_is_the_same_on_any_number_of_threads()
    {
        var results = SampleStudy.Registry(10, 4);

        Assert.Equal(
            OutputFiles.Render(results, SampleStudy.Record).Select(file => file.Content),
            OutputFiles.Render(results, SampleStudy.Record, threads: 3).Select(file => file.Content)
        );
    }

    [Fact]
    public void Results_json_is_what_the_serialiser_would_write_and_reads_back()
    {
        var results = SampleStudy.One("<coût>");
        var written = ResultsJson.Write(results);

        Assert.True(
            JsonNode.DeepEquals(
                JsonSerializer.SerializeToNode(results, ResultsJson.Serialiser.Options),
                JsonNode.Parse(written)
            )
        );
        Assert.Equal(written, ResultsJson.Write(ResultsJson.Read(new MemoryStream(written))));
    }

    [Theory]
    [InlineData("", "damaged")]
    [InlineData("[1]", "no format_version")]
    [InlineData("""{"format_version": "x"}""", "damaged")]
    [InlineData("""{"format_version": 1}""", "damaged")]
    [InlineData("""{"format_version": 2}""", "format version 2")]
    public void Another_file_is_refused_with_the_reason(string text, string reason) =>
        Assert.Contains(
            reason,
            Assert
                .Throws<InputException>(() => ResultsJson.Read(new MemoryStream(Encoding.UTF8.GetBytes(text))))
                .Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Run_json_records_the_provenance()
    {
        var run = JsonNode.Parse(Text(SampleStudy.One(), OutputFiles.Run))!;

        Assert.Equal((1, 7, 11), ((int)run["format_version"]!, (int)run["tasks_computed"]!, (int)run["tasks_reused"]!));
        Assert.Equal(10, (int)run["tasks_by_kind"]!["nuisance"]!["reused"]!);
        Assert.Equal(
            ("1.2.3", "lightgbm", new string('a', 64)),
            ((string)run["version"]!, (string)run["boosting_engine"]!, (string)run["data_hash"]!)
        );
        Assert.Equal("semicolon", (string)run["data"]!["detected"]!["delimiter"]!);
        Assert.Equal("2026-01-02T02:04:05Z", (string)run["timings"]!["started"]!);
        Assert.Equal(5, (int)run["study"]!["folds"]!);
    }

    [Fact]
    public void No_file_holds_the_signature_of_a_blob_address()
    {
        var request = SampleStudy.Record.Request;
        var signed = request.Study with
        {
            Data = request.Study.Data with { Location = "https://example.invalid/data/cohort.csv?sig=private" },
        };

        var text = string.Concat(
            OutputFiles
                .Render(SampleStudy.One(), SampleStudy.Record with { Request = request with { Study = signed } })
                .Select(file => Encoding.UTF8.GetString(file.Content))
        );

        Assert.Contains("https://example.invalid/data/cohort.csv", text, StringComparison.Ordinal);
        Assert.DoesNotContain("sig=", text, StringComparison.Ordinal);
    }

    [Fact]
    public void A_folder_gets_the_six_files_and_keeps_what_else_it_holds()
    {
        using var folder = new TempFolder();
        folder.Write("notes.txt", "mine");
        folder.Write(OutputFiles.Estimates, "old");

        OutputFolder.Write(folder.Root, OutputFiles.Render(SampleStudy.One(), SampleStudy.Record));

        Assert.Equal(
            [
                "densities.csv",
                "diagnostics.csv",
                "estimates.csv",
                "notes.txt",
                "report.html",
                "results.json",
                "run.json",
            ],
            Directory.GetFiles(folder.Root).Select(Path.GetFileName).Order(StringComparer.Ordinal)
        );
        Assert.StartsWith("outcome,", File.ReadAllText(folder[OutputFiles.Estimates]), StringComparison.Ordinal);
    }

    [Fact]
    public void A_file_that_cannot_be_replaced_is_named_and_leaves_no_litter()
    {
        using var folder = new TempFolder();
        Directory.CreateDirectory(folder[OutputFiles.Report]);

        var error = Assert.Throws<IOException>(() =>
            OutputFolder.Write(folder.Root, OutputFiles.Render(SampleStudy.One(), SampleStudy.Record))
        );

        Assert.Contains("Could not replace " + folder[OutputFiles.Report], error.Message, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void A_name_from_elsewhere_cannot_leave_the_folder()
    {
        using var folder = new TempFolder();

        Assert.Throws<IOException>(() => OutputFolder.Write(folder["out"], [new OutputFile("../x", [1])]));
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));
    }

    private static string Text(StudyResults results, string name) =>
        Encoding.UTF8.GetString(
            OutputFiles.Render(results, SampleStudy.Record).Single(file => file.Name == name).Content
        );
}
