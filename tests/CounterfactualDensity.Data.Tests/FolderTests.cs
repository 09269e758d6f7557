using CounterfactualDensity.Data.Tests.Samples;
using static CounterfactualDensity.Data.Tests.Reading;

namespace CounterfactualDensity.Data.Tests;

public sealed class FolderTests : IDisposable
{
    private static readonly byte[] Parquet = new ParquetBytes().Add<int>("a", 1).ToArray();

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Text_parts_are_one_table_with_their_partitions_as_columns()
    {
        Write("site=Oslo/part-0.csv", "a;b\n");
        Write("site=Oslo/part-1.csv", "a;b\n1,5;x\n2;y");
        Write("site=Oslo/part-2.csv", "");
        Write("site=Oslo/part-3.csv.gz", Cohort.Gzip([]));
        Write("site=St%20Olav/part-0.csv.gz", Cohort.Gzip(Cohort.Utf8("\uFEFF\"a\";\"b\"\r\n\r\n3;x\r\n")));
        Write("site=__HIVE_DEFAULT_PARTITION__/part-0.csv", System.Text.Encoding.Latin1.GetBytes("a;b\n4;é\n"));
        using var table = Open(_folder.Root, "a,b,site");
        Assert.Equal("1.5 2 3 4 | x y x é | Oslo Oslo St Olav _", Show(table));
        Assert.Equal("line 3 of site=St%20Olav/part-0.csv.gz", table.Locate(2));
        Assert.Equal("text", table.Detected.Format);
    }

    [Theory]
    [InlineData("b,a\n3,4\n", "part-1.csv, line 1: this is not the header of")]
    [InlineData("a,b,c\n3,4,5\n", "field 3 differs")]
    [InlineData("a;b\n3;4\n", "same header and delimiter")]
    [InlineData("secret,4\n5,6\n", "field 1 differs")]
    [InlineData("a,b\n3,4\n5\n", "part-1.csv, line 3: this row has 1 field")]
    [InlineData("a,b\n3,4\nsecret,6\n", "line 3 of part-1.csv, column 'a'")]
    public void A_fault_names_its_part_and_line(string second, string expected)
    {
        Write("part-0.csv", "a,b\n1,2\n");
        Write("part-1.csv", second);
        var message = Refused("a:n,b");
        Assert.Contains(expected, message);
        Assert.DoesNotContain("secret", message);
    }

    [Fact]
    public void A_part_outside_the_partitions_is_refused()
    {
        Write("site=A/1.csv", "a\n1\n");
        Write("a-later-export.csv", "a\n2\n");
        Assert.Contains("a-later-export.csv has no column 'site'", Refused("a,site"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Stray_files_change_neither_the_table_nor_its_hash(bool isParquet)
    {
        Write("readme_cohort", isParquet ? Parquet : Cohort.Utf8("a\n1\n"));
        var hash = DataFile.Hash(_folder.Root);
        const string Strays =
            "README README.txt notes.md Thumbs.db desktop.ini part.crc codebook.pdf ~$book.xlsx "
            + "export.R schema.json .DS_Store __MACOSX/._part _SUCCESS .ipynb_checkpoints/part.csv";
        foreach (var name in Strays.Split(' '))
            Write(name, "stray");
        using var table = Open(_folder.Root, "a");
        Assert.Equal("1", Show(table));
        Assert.Equal(hash, DataFile.Hash(_folder.Root));
    }

    [Theory]
    [InlineData("part-0.csv", "notes.txt", "See the protocol.", "notes.txt")]
    [InlineData("part-0.csv", "some-longer-notes.txt", "See the protocol.", "some-longer-notes.txt")]
    [InlineData("part-0.csv", "_late.csv", "a\n2\n", "'_late.csv', which may be a part")]
    [InlineData("part-0.csv", "more.json", "{\"a\": 2}", "more.json is JSON")]
    [InlineData("part-0.parquet", "README.csv", "a\n2\n", "README.csv is text")]
    [InlineData("part-0.parquet", "part-1.parquet", "", "part-1.parquet is text or is empty")]
    public void A_file_that_could_hold_rows_is_never_passed_over(
        string part,
        string other,
        string text,
        string expected
    )
    {
        Write(part, Path.GetExtension(part) == ".csv" ? Cohort.Utf8("a\n1\n") : Parquet);
        Write(other, text);
        Assert.Contains(expected, Refused("a"));
    }

    [Fact]
    public void A_folder_hashes_as_its_listing()
    {
        Write("site=A/part-0.parquet", "abc");
        Write("_manifest.csv", "x");
        const string Listing =
            "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad site=A/part-0.parquet\n";
        Assert.Equal(DataFile.Hash(_folder.Write(".listing", Listing)), DataFile.Hash(_folder.Root));
    }

    [Fact]
    public void Parts_share_one_allowance_for_expansion()
    {
        var part = Cohort.Gzip(Cohort.Utf8("a,b\n" + Repeat($"1,{new string('w', 100_000)}\n", 100)));
        for (var index = 0; index < 11; index++)
            Write($"part-{index}.csv.gz", part);
        Assert.Contains("250 times its size", Refused("a"));
    }

    private string Refused(string columns) => Assert.Throws<InputException>(() => Open(_folder.Root, columns)).Message;

    private void Write(string name, string text) => Write(name, Cohort.Utf8(text));

    private void Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(_folder[name])!);
        File.WriteAllBytes(_folder[name], bytes);
    }
}
