using System.IO.Compression;
using CounterfactualDensity.Data.Tests.Samples;

namespace CounterfactualDensity.Cli.Tests.Files;

/// <summary>Each stated limit, in a process that cannot have more than 1 GB.</summary>
public sealed class LimitTests : IDisposable
{
    private const int Megabyte = 1 << 20;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task A_table_at_the_limits_on_columns_fields_and_categories_is_read()
    {
        var padding = new string(',', 20_000 - 4);
        Save(
            "a,y,x,note" + padding,
            Enumerable
                .Range(0, 40)
                .Select(row => $"{row % 2},{row},{row % 3},{new string('w', row == 30 ? Megabyte : 1)}{padding}")
        );
        Assert.Contains("40 rows", (await CheckAsync("[x, note]", exitCode: 0)).Output);
        Save("a,y,x", Enumerable.Range(0, 200_000).Select(row => $"{row % 2},{row % 997},level{row / 2}"));
        Assert.Matches("x +category", (await CheckAsync("x", exitCode: 0)).Output);
    }

    [SkippableTheory]
    [InlineData(",x", 20_000, "20,000 columns")]
    [InlineData(",", 17 * Megabyte, "20,000 columns")]
    [InlineData("w", Megabyte, "field 3 is longer than 1 MB")]
    [InlineData("w", 16 * Megabyte, "row is longer than 16 MB")]
    public Task A_row_past_a_limit_is_refused(string piece, int count, string expected)
    {
        Save("a,y,x", ["0,1,2", "1,2,3" + Repeat(piece, count)]);
        return RefusedAsync(expected);
    }

    [SkippableTheory]
    [InlineData(1, 100_001, 1, "100,000 categories")]
    [InlineData(11, 95_000, 1, "1,000,000 categories")]
    [InlineData(1, 40, 900_000, "32,000,000 characters")]
    public Task Too_many_categories_are_refused(int columns, int levels, int length, string expected)
    {
        var names = string.Join(',', Enumerable.Range(0, columns).Select(column => $"x{column}"));
        Save(
            "a,y," + names,
            Enumerable.Range(0, levels).Select(row => "0,1" + Repeat($",{new string('w', length)}{row}", columns))
        );
        return RefusedAsync(expected, $"[{names}]\ncategorical: [{names}]");
    }

    [SkippableFact]
    public Task Gzip_that_expands_to_2_GB_is_refused()
    {
        var member = Cohort.Gzip(Cohort.Utf8(Repeat($"0,1,2,{new string('w', 1017)}\n", 1024)));
        File.WriteAllBytes(
            _folder["data"],
            [.. Cohort.Gzip(Cohort.Utf8("a,y,x,note\n")), .. Enumerable.Repeat(member, 2048).SelectMany(bytes => bytes)]
        );
        return RefusedAsync("250 times its size");
    }

    [SkippableTheory]
    [InlineData("xl/worksheets/sheet9.xml", 101, CompressionLevel.Optimal, "250 times its size")]
    [InlineData("xl/sharedStrings.xml", 257, CompressionLevel.Fastest, "256 MB of text or styles")]
    public Task A_workbook_that_expands_too_far_is_refused(
        string name,
        int megabytes,
        CompressionLevel level,
        string expected
    )
    {
        using (var archive = ZipFile.Open(_folder["data"], ZipArchiveMode.Create))
        {
            archive.CreateEntry("xl/workbook.xml");
            using var entry = archive.CreateEntry(name, level).Open();
            var block = new byte[Megabyte];
            for (var written = 0; written < megabytes; written++)
                entry.Write(block);
        }

        return RefusedAsync(expected);
    }

    [SkippableFact]
    public Task A_sheet_with_a_cell_in_the_far_corner_is_refused()
    {
        File.WriteAllBytes(
            _folder["data"],
            Workbook.OfXml(("S", "<sheetData><row r='1048576'><c r='XFD1048576'><v>1</v></c></row></sheetData>"))
        );
        return RefusedAsync("200,000,000 cells");
    }

    [SkippableTheory]
    [InlineData(1_000_001, 50, "50,000,000 rows")]
    [InlineData(20_000_001, 1, "row group of more than 20,000,000 rows")]
    public Task Parquet_with_too_many_rows_is_refused(int rows, int groups, string expected)
    {
        var column = new bool[rows];
        File.WriteAllBytes(
            _folder["data"],
            new ParquetBytes().AddRequired("a", column).AddRequired("y", column).ToArray(groups)
        );
        return RefusedAsync(expected, "[]");
    }

    [SkippableTheory]
    [InlineData(false, "256 MB in one column")]
    [InlineData(true, "250 times its size")]
    public Task Parquet_with_too_much_text_is_refused(bool hasDictionary, string expected)
    {
        var texts = Enumerable.Repeat(new string('w', 10_000), 27_000).ToArray();
        var file = new ParquetBytes { Dictionary = hasDictionary ? "a" : null }
            .AddText("a", texts)
            .AddRequired("y", new bool[texts.Length]);
        File.WriteAllBytes(_folder["data"], file.ToArray());
        return RefusedAsync(expected, "[]");
    }

    [SkippableFact]
    public Task A_folder_of_too_many_parts_is_refused()
    {
        // Links to one folder of 1,000 files spare the test from making them all.
        Directory.CreateDirectory(_folder["parts"]);
        Directory.CreateDirectory(_folder["data"]);
        for (var part = 0; part < 1000; part++)
            _folder.Write($"parts/{part}", "");
        for (var link = 0; link <= 100; link++)
            Directory.CreateSymbolicLink(_folder[$"data/site={link}"], _folder["parts"]);
        return RefusedAsync("100,000 files");
    }

    [SkippableTheory]
    [InlineData("#", Megabyte, "larger than 1 MB")]
    [InlineData("[", 500_000, "nested more than 16 deep")]
    [InlineData("\n- ", 200_000, "200,000 values")]
    public Task A_study_file_past_a_limit_is_refused(string piece, int count, string expected) =>
        RefusedAsync(expected, Repeat(piece, count));

    [SkippableFact]
    public async Task Aliases_cannot_multiply_a_study()
    {
        await RefusedAsync("1,000 aliases", $"[&a x{Repeat(", *a", 1001)}]");
        await RefusedAsync(
            "200,000 values",
            "&l0 x"
                + string.Concat(
                    Enumerable.Range(1, 12).Select(level => $"\nk{level}: &l{level} [{Repeat($"*l{level - 1}, ", 10)}]")
                )
        );
    }

    [SkippableFact]
    public async Task A_study_past_the_limits_on_its_lists_hears_of_them_all()
    {
        static string List(string stem, int count) =>
            $"[{string.Join(", ", Enumerable.Range(1, count).Select(index => $"{stem}{index}"))}]";
        var study =
            $"name: {new string('n', 201)}\ndata: {{path: data, missing: {List("", 101)}}}\n"
            + $"treatment: a\noutcomes: {List("y", 1001)}\ncovariates: {List("x", 5001)}\n"
            + $"subgroups: {List("x", 101)}\nmodels: [{Repeat("{sizes: 1-60}, ", 9)}]\nfolds: 101\nrepeats: 101";
        string[] expected =
        [
            "200 characters",
            "missing has 101",
            "outcomes has 1,001",
            "covariates has 5,001",
            "subgroups has 101",
            "500 candidates",
            "from 2 to 100",
            "from 1 to 100",
        ];
        Assert.Equal(expected, (await CheckFileAsync(study, exitCode: 2)).Error.TrimEnd().Split('\n'), (part, line) =>
            line.Contains(part, StringComparison.Ordinal)
        );
    }

    [SkippableFact]
    public async Task Too_many_tasks_or_arms_are_refused()
    {
        Save("a,y,x", Enumerable.Range(0, 4000).Select(row => $"{row % 16},{row * 37 % 997},{row / 16}"));
        string[] distances = ["l2", "kl", "chi2", "hellinger", "tv"];
        var models = distances.Select(name => $"{{distance: {name}, sizes: 1-60}}");
        await RefusedAsync("tasks, and the limit is 1", $"[]\nsubgroups: x\nmodels: [{string.Join(", ", models)}]");
        Save("a,y,x", Enumerable.Range(0, 400).Select(row => $"{row % 21},{row},0"));
        await RefusedAsync("limit is 20 arms");
    }

    private static string Repeat(string piece, int count) => string.Concat(Enumerable.Repeat(piece, count));

    private void Save(string header, IEnumerable<string> rows) =>
        File.WriteAllLines(_folder["data"], rows.Prepend(header));

    private async Task RefusedAsync(string expected, string covariates = "x") =>
        Assert.Contains(
            expected,
            Assert.Single((await CheckAsync(covariates, exitCode: 2)).Error.TrimEnd().Split('\n'))
        );

    private Task<ProcessResult> CheckAsync(string covariates, int exitCode) =>
        CheckFileAsync($"data: data\ntreatment: a\noutcomes: y\ncovariates: {covariates}\n", exitCode);

    /// <summary>
    /// The kernel caps all writable memory, and the runtime is given the heap that it would take in a container of that
    /// size.
    /// </summary>
    private async Task<ProcessResult> CheckFileAsync(string study, int exitCode)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "The cap is Linux's limit on a process's data.");
        await OptionalTools.RequireAsync("prlimit", "--data=1000000000", "true");
        string[] command =
        [
            "dotnet",
            Path.Combine(AppContext.BaseDirectory, "cfdensity.dll"),
            "check",
            _folder.Write("study.yaml", study),
        ];
        using var child = new ChildProcess(
            "prlimit",
            ["--data=1000000000", .. command],
            null,
            new Dictionary<string, string?> { ["DOTNET_GCHeapHardLimit"] = $"{750_000_000:X}" }
        );
        var result = await child.FinishAsync();
        Assert.True(result.ExitCode == exitCode, $"Exit {result.ExitCode}: {result.Error}");
        return result;
    }
}
