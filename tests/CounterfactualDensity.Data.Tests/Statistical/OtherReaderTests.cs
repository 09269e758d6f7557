using System.Globalization;

namespace CounterfactualDensity.Data.Tests.Statistical;

/// <summary>Every name, label and cell, against what other programs read.</summary>
public sealed class OtherReaderTests
{
    [SkippableTheory]
    [InlineData("haven")]
    [InlineData("pyreadstat")]
    public Task Public_files_are_read_as_haven_reads_them(string folder) =>
        AssertAsHavenAsync(PublicFiles(folder, "*"));

    [SkippableFact]
    public async Task Files_that_haven_writes_are_read_as_it_reads_them()
    {
        using var folder = new TempFolder();
        await Haven.WriteSamplesAsync(folder.Root);
        await AssertAsHavenAsync(Directory.GetFiles(folder.Root));
    }

    /// <summary>So the variants that only these tests write are not merely what our readers expect.</summary>
    [SkippableFact]
    public async Task Haven_reads_the_variants_that_the_tests_write()
    {
        using var folder = new TempFolder();

        // haven takes the strL cells of format 119 for those of 118.
        string[] names = [.. WrittenFiles.All.Keys.Where(name => !name.StartsWith("119", StringComparison.Ordinal))];
        foreach (var name in names)
            await File.WriteAllBytesAsync(folder[name], WrittenFiles.All[name]);

        var tables = await Haven.ReadAsync([.. names.Select(name => folder[name])]);

        Assert.All(names.Index(), file =>
            StoredColumn.AssertSame(WrittenFiles.Expected(file.Item), tables[file.Index])
        );
    }

    [SkippableFact]
    public void Public_SAS_files_match_their_exports() => Assert.All(PublicFiles("parso", "*.sas7bdat"), path =>
        {
            var actual = StoredColumn.Read(path);
            var lines = File.ReadAllLines(Path.ChangeExtension(path, "csv")).Select(line => line.Split(',')).ToList();
            var expected = lines[0]
                .Select(
                    (name, index) =>
                    {
                        var isText = actual[index].Cells.Exists(cell => cell is string);
                        return new StoredColumn(
                            name,
                            [.. lines.Skip(1).Select(row => Exported(row[index], isText))],
                            []
                        );
                    }
                );

            // The exports have 15 digits.
            StoredColumn.AssertSame([.. expected], actual, tolerance: 1e-14);
        });

    private static object? Exported(string cell, bool isText) =>
        isText || cell.Length == 0 ? Haven.TextCell(cell) : double.Parse(cell, CultureInfo.InvariantCulture);

    private static string[] PublicFiles(string name, string pattern)
    {
        var folder = Repository.PublicData(Path.Combine("..", "formats", name));
        Skip.IfNot(Directory.Exists(folder), $"There is no folder {folder}.");
        return Directory.GetFiles(folder, pattern);
    }

    private static async Task AssertAsHavenAsync(string[] paths)
    {
        Assert.NotEmpty(paths);
        var tables = await Haven.ReadAsync(paths);
        Assert.All(paths.Index(), file =>
        {
            var expected = tables[file.Index];
            if (file.Item.EndsWith(".dta", StringComparison.Ordinal))
                expected.ForEach(NarrowFloats);
            StoredColumn.AssertSame(expected, StoredColumn.Read(file.Item));
        });
    }

    /// <summary>haven widens Stata's float 0.1 to 0.10000000149, so such a column is compared as floats.</summary>
    private static void NarrowFloats(StoredColumn column)
    {
        if (!column.Cells.OfType<double>().All(value => (float)value == value))
            return;
        for (var row = 0; row < column.Cells.Count; row++)
        {
            if (column.Cells[row] is double value && !double.IsInteger(value))
                column.Cells[row] = (float)value;
        }
    }
}
