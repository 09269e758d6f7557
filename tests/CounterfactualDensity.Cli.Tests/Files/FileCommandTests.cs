using System.Text;
using System.Text.Json.Nodes;
using CounterfactualDensity.Data.Tests.Samples;

namespace CounterfactualDensity.Cli.Tests.Files;

/// <summary>Users' files through init, check and run, as real processes.</summary>
public sealed class FileCommandTests : IDisposable
{
    private const string Roles = "treatment: arm\noutcomes: cost\ncovariates: [age, région, entered, smoker]\n";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_draft_of_a_European_export_checks_and_runs_and_the_run_records_how_it_was_read()
    {
        File.WriteAllBytes(
            _folder["cohort.csv"],
            Encoding.Latin1.GetBytes("Uttrekk\r\n\r\n" + Encoding.UTF8.GetString(Cohort.Forms["thousands points"]()))
        );
        _folder.Write("study.yaml", (await FinishAsync(0, "init", "cohort.csv")).Output);

        var check = (await FinishAsync(0, "check", "study.yaml")).Output;
        Assert.All(
            [
                @"age +number +6\n",
                @"région +category +0\n",
                "category +levels\n",
                @"entered +date +0\n",
                @"\n0 +30 +reference\n",
                @"\n19 tasks",
            ],
            line => Assert.Matches(line, check)
        );

        await FinishAsync(0, "run", "study.yaml");
        Assert.Equal(
            """{"format":"text","delimiter":"semicolon","encoding":"windows-1252","""
                + "\"decimal\":\"comma\",\"thousands\":\"point\",\"header_line\":3}",
            Detected("results")
        );
    }

    [Theory]
    [InlineData("check")]
    [InlineData("run")]
    public async Task The_terminal_names_no_identifier_and_no_rare_level(string command)
    {
        var rows = Enumerable
            .Range(0, 120)
            .Select(row =>
                $"MARKER-{row},{(row == 0 ? "MARKER" : "common")},{row % 2},{(row == 1 ? 4321 : row % 3)}\n"
            );
        _folder.Write("d.csv", "patient,diagnosis,a,y\n" + string.Concat(rows));
        const string Study = "data: d.csv\ntreatment: a\noutcomes: [y]\ncovariates: []\n";
        _folder.Write("patient.yaml", Study + "subgroups: [patient]");
        _folder.Write("diagnosis.yaml", Study + "subgroups: [diagnosis]");

        var refused = await FinishAsync(2, command, "patient.yaml");
        var finished = await FinishAsync(0, command, "diagnosis.yaml");

        Assert.Contains("'patient' looks like an identifier", refused.Error);
        Assert.Contains("diagnosis=common", finished.Output);
        Assert.DoesNotMatch("MARKER|4321", refused.Output + refused.Error + finished.Output + finished.Error);
    }

    [Fact]
    public async Task Check_shows_the_question_the_matched_columns_and_the_rows_left_out()
    {
        File.WriteAllBytes(_folder["cohort.csv"], Cohort.Forms["clean"]());
        _folder.Write(
            "study.yaml",
            "data: cohort.csv\ntreatment: arm\noutcomes: cost\ncovariates: ['a*', 'r?gion']\n"
                + "where: {smoker: false}\npopulation: treated\nsensitivity: {odds: [1.5, 2]}\n"
        );

        var check = (await FinishAsync(0, "check", "study.yaml")).Output;

        Assert.StartsWith(
            "study: 48 rows\n\npopulation: treated, arm 1\nsensitivity odds: 1.5, 2\ncovariates: age, région\n",
            check
        );
        Assert.Contains("12 rows fail the test of 'smoker' under where and are left out.", check);
    }

    [Fact]
    public async Task A_setting_overrides_what_was_detected()
    {
        var russian = CodePagesEncodingProvider.Instance.GetEncoding(1251)!;
        File.WriteAllBytes(
            _folder["d.csv"],
            russian.GetBytes(
                "a,y\n"
                    + string.Concat(
                        Enumerable
                            .Range(0, 60)
                            .Select(row => $"{(row % 2 == 0 ? "да" : "нет")},\"{row + 1},{100 + 7 * row}\"\n")
                    )
            )
        );
        Assert.Contains("decimal: point or decimal: comma", (await FinishAsync(2, "init", "d.csv")).Error);
        _folder.Write(
            "study.yaml",
            (await FinishAsync(0, "init", "d.csv", "--set", "encoding=windows-1251", "--set", "decimal=comma")).Output
        );
        await FinishAsync(0, "run", "study.yaml");
        Assert.Equal(
            """{"format":"text","delimiter":"comma","encoding":"windows-1251","decimal":"comma","header_line":1}""",
            Detected("results")
        );
        Assert.Contains("y,all,нет,да,mean_difference,", File.ReadAllText(_folder["results/estimates.csv"]));
    }

    [Fact]
    public async Task A_Parquet_folder_gives_the_estimates_of_the_same_rows_as_text()
    {
        static double Cost(int row) => row * 37 % 101 / 4.0;
        for (var arm = 0; arm < 2; arm++)
        {
            var rows = Enumerable.Range(40 * arm, 40).ToList();
            var part = new ParquetBytes()
                .Add<double>("cost", [.. rows.Select(Cost)])
                .Add<int>("age", [.. rows.Select(row => row % 13)]);
            File.WriteAllBytes(
                Path.Combine(Directory.CreateDirectory(_folder[$"parts/arm={arm}"]).FullName, "part-0.parquet"),
                part.ToArray()
            );
        }

        _folder.Write("parts/_SUCCESS", "");
        _folder.Write(
            "rows.csv",
            "arm,cost,age\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 80)
                        .Select(row => FormattableString.Invariant($"{row / 40},{Cost(row)},{row % 13}\n"))
                )
        );
        foreach (var (data, output) in new[] { ("parts/", "parquet"), ("rows.csv", "text") })
        {
            await FinishAsync(
                0,
                "run",
                "--data",
                data,
                "--treatment",
                "arm",
                "--outcome",
                "cost",
                "--covariates",
                "age",
                "--out",
                output
            );
        }

        Assert.Equal("""{"format":"parquet"}""", Detected("parquet"));
        Assert.Equal(
            File.ReadAllText(_folder["text/estimates.csv"]),
            File.ReadAllText(_folder["parquet/estimates.csv"])
        );
    }

    [Fact]
    public async Task Names_and_levels_stay_text_in_files_the_report_the_terminal_and_paths()
    {
        const string Script = "<script>alert(1)</script>";
        string[] levels = ["=1+1", Script, "[red]", "../x\u001B[2J"];
        var rows = Enumerable
            .Range(0, 160)
            .Select(row => $"{levels[row % 4]},{row * 37 % 101},{row * 53 % 97},{levels[row / 80]}\n");
        Directory.CreateDirectory(_folder["in"]);
        _folder.Write("in/d.csv", $"[red],=1+1,../x,{Script}\n" + string.Concat(rows));
        _folder.Write(
            "in/s.yaml",
            $"name: '../{Script}'\ndata: d.csv\ntreatment: '[red]'\noutcomes: ['=1+1', ../x]\n"
                + $"covariates: []\nsubgroups: ['{Script}']\nmodels: {{sizes: 2}}\nlearner: forest"
        );

        foreach (
            var result in new[]
            {
                await FinishAsync(0, "check", "in/s.yaml"),
                await FinishAsync(0, "run", "in/s.yaml", "--out", "in/out"),
            }
        )
        {
            Assert.All([Script, "[red]", "=1+1", "../x"], text => Assert.Contains(text, result.Output));
            Assert.DoesNotContain('\u001B', result.Output + result.Error);
        }

        var report = File.ReadAllText(_folder["in/out/report.html"]);
        Assert.Contains("&lt;script&gt;alert", report);
        Assert.DoesNotContain("<script>alert", report);
        foreach (var table in Directory.GetFiles(_folder["in/out"], "*.csv").Select(File.ReadAllText))
        {
            Assert.Contains("\n'=1+1,", table);
            Assert.DoesNotMatch("[\n,]\"?=", table);
        }

        var outside = Directory
            .GetFiles(_folder.Root, "*", SearchOption.AllDirectories)
            .Where(path => !path.StartsWith(_folder["in/out/"], StringComparison.Ordinal));
        Assert.Equal([_folder["in/d.csv"], _folder["in/s.yaml"]], outside.Order());
        Assert.Empty(Directory.GetFileSystemEntries(_folder.Root, "x*", SearchOption.AllDirectories));
    }

    [Theory]
    [InlineData("clean", "line 61: a quote opens")]
    [InlineData("gzip", "cut short")]
    [InlineData("xlsx", "cut short")]
    [InlineData("Parquet", "cut short")]
    public async Task A_truncated_file_exits_2(string form, string expected)
    {
        File.WriteAllBytes(_folder["data"], Cohort.Forms[form]()[..^19]);
        Assert.Contains(
            expected,
            (await FinishAsync(2, "run", _folder.Write("study.yaml", "data: data\n" + Roles))).Error
        );
    }

    [Theory]
    [InlineData("run", "study.yaml")]
    [InlineData("check", "noise")]
    [InlineData("init", "noise")]
    public async Task Random_bytes_exit_2_as_data_or_as_a_study(string command, string file)
    {
        var noise = new byte[100_000];
        new Random(5).NextBytes(noise);
        File.WriteAllBytes(_folder["noise"], noise);
        _folder.Write("study.yaml", "data: noise\n" + Roles);
        Assert.Contains("error: noise, line ", (await FinishAsync(2, command, file)).Error);
    }

    private async Task<ProcessResult> FinishAsync(int exitCode, params string[] arguments)
    {
        using var child = ChildProcess.Cfdensity(
            arguments,
            _folder.Root,
            new Dictionary<string, string?> { ["LC_ALL"] = "tr_TR.UTF-8" }
        );
        var result = await child.FinishAsync();
        Assert.True(result.ExitCode == exitCode, $"Exit {result.ExitCode}: {result.Error}");
        Assert.DoesNotContain("   at ", result.Error);
        return result;
    }

    private string Detected(string output) =>
        JsonNode.Parse(File.ReadAllText(_folder[$"{output}/run.json"]))!["data"]!["detected"]!.ToJsonString();
}
