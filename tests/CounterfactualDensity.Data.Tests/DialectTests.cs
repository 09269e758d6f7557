using System.Text;
using CounterfactualDensity.Data.Tables;
using CounterfactualDensity.Data.Tests.Samples;
using static CounterfactualDensity.Data.Tests.Reading;

namespace CounterfactualDensity.Data.Tests;

public sealed class DialectTests
{
    private const string Columns = "arm:c,cost:n,age,région,entered,smoker";
    private static readonly ReadOptions Declared = new() { Missing = ["-99"] };

    public static TheoryData<string> Forms => [.. Cohort.Forms.Keys];

    [Fact]
    public void The_clean_file_reads_as_written()
    {
        var rows = Use(Cohort.Forms["clean"](), Columns, null, table =>
            table.Columns.Select(column => string.Join('/', Reading.Cells(column).Take(4))).ToList()
        );
        Assert.Equal(
            [
                "0/1/0/1",
                "0/3919.37/3838.74/3757.11",
                "30/43/56/_",
                "Nord, Øst/Süd/the \"West\"/Nord, Øst",
                "17898/17951/18004/18057",
                "1/0/0/0",
            ],
            rows
        );
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void Each_form_reads_as_the_clean_file_does_and_again_under_what_was_detected(string form)
    {
        var clean = Show(Cohort.Forms["clean"](), Columns);
        var (shown, detected) = Use(Cohort.Forms[form](), Columns, Declared, table => (Show(table), table.Detected));
        Assert.Equal(clean, shown);
        Assert.Equal(clean, Show(Cohort.Forms[form](), Columns, detected));
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void Each_form_is_understood_without_knowing_the_columns(string form)
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder["data"], Cohort.Forms[form]());
        using var table = TableReader.Survey(folder["data"], Declared, out var faults, CancellationToken.None);
        Assert.Empty(faults);
        Assert.Equal(60, table.Rows);
        Assert.Equal(Cohort.Header, table.Columns.Take(6).Select(column => column.Name.ToLowerInvariant()));
    }

    [Fact]
    public void What_was_detected_is_recorded_and_survives_storage()
    {
        var detected = Use(
            Encoding.Latin1.GetBytes("Tittel\nå;dato\n1.234,5;31.01.2020\n"),
            "å,dato",
            Declared,
            table => table.Detected
        );
        var expected = Declared with
        {
            Format = "text",
            Delimiter = "semicolon",
            Encoding = "windows-1252",
            Decimal = "comma",
            Thousands = "point",
            HeaderLine = 2,
            DateOrder = "dmy",
        };
        Assert.Equal(expected, detected);

        var full = expected with
        {
            RowNames = false,
            Sheet = "2024",
            EarliestYear = 1930,
            AsText = ["icd"],
            MissingIn = [new ColumnCodes("age", ["99", "-1"])],
        };
        using var bytes = new MemoryStream();
        full.Write(new BinaryWriter(bytes));
        bytes.Position = 0;
        var read = ReadOptions.Read(new BinaryReader(bytes));
        Assert.Equivalent(full, read, strict: true);
    }

    [Theory]
    [InlineData("a,b\n5'11\",x\n6',y\n", "5'11\" 6' | x y")]
    [InlineData("a,b\n\"C:\\\",x\n\"\"\"\",y\n", "C:\\ \" | x y")]
    [InlineData("a,b\n\"one\r\ntwo\",x\n\"one\ntwo\",y\n", "one\ntwo one\ntwo | x y")]
    [InlineData("a\tb\tc\n1\t\t3\n\t5\t6\n", "1 _ | _ 5")]
    [InlineData("a,b\n1,2,\n3,4,\n", "1 3 | 2 4")]
    [InlineData("a,b,\n1,2\n3,4\n", "1 3 | 2 4")]
    [InlineData(",a,b\n0,1,2\n1,3,4\n", "1 3 | 2 4")]
    [InlineData("a\tb\ng1\t1\t2\ng2\t3\t4\n", "1 3 | 2 4")]
    [InlineData("a,b\n1,2\n\u001A", "1 | 2")]
    [InlineData("a,b\n=\"007\",2\n", "7 | 2")]
    [InlineData("\"An unclosed title\na,b\n1,2\n", "1 | 2")]
    [InlineData("First,Second\na,b\n1,2\n", "1 | 2")]
    public void Awkward_text_reads_as_meant(string text, string expected) => Assert.Equal(expected, Show(text, "a,b"));

    [Theory]
    [InlineData("a,b\n1,2\n3\n4,5\n", "line 3: this row has 1 field where 2 are expected")]
    [InlineData("a,b\n\"x\ny\",2\n\n3,4,5\n6,7\n", "line 5: this row has 3 fields where 2 are expected")]
    [InlineData("a,b\n1,2\n1,2\n3,5,\n", "line 4: this row has 3 fields")]
    [InlineData("a b\n1 2\n3  \n4 5\n", "a missing value needs a code such as NA")]
    [InlineData("a,b\n1,2\n3,\"4\n5,6\n", "line 3: a quote opens in this row and never closes")]
    [InlineData("a,b\n1,\"x\n2,\"y\"\n3,z\n", "line 2: a quoted field in this row is not closed")]
    [InlineData("a,b\n1,2,5\n2,3,5\n", "row_names: true")]
    [InlineData("a b\n1 2020-01-01 10:00\n2 2020-01-02 11:00\n", "row_names: true")]
    [InlineData("a,b\n1,2\n3,\04\n", "line 3: this is not a text table")]
    [InlineData("a,b,a\n1,2,3\n", "more than one column called 'a': columns 1 and 3")]
    [InlineData("a,b\n", "no rows")]
    [InlineData("", "is empty")]
    public void A_broken_file_is_refused_with_its_line(string text, string expected) =>
        Assert.Contains(expected, Refusal(text, "a,b"));

    [Fact]
    public void Settings_override_detection()
    {
        Assert.Equal("2 3 | 5 6", Show("a b\n1 2 5\n2 3 6\n", "a,b", new ReadOptions { RowNames = true }));
        Assert.Equal("1 | 2", Show("a,b\nfirst,second\na,b\n1,2\n", "a,b", new ReadOptions { HeaderLine = 3 }));
        Assert.Equal("Да", Show([.. "a,b\n1,"u8, 0xC4, 0xE0], "b", new ReadOptions { Encoding = "windows-1251" }));
        Assert.Contains("no column 'a'", Refusal("a,b\n1,2\n", "a", new ReadOptions { Delimiter = "tab" }));
        Assert.Contains(
            "line 2: this row is not UTF-8",
            Refusal([.. "a,b\n1,"u8, 0xC4], "b", new ReadOptions { Encoding = "utf-8" })
        );
        Assert.Contains("no column names on line 9", Refusal("a,b\n1,2\n", "a", new ReadOptions { HeaderLine = 9 }));
    }

    [Fact]
    public void A_legacy_byte_on_the_last_line_decides_the_encoding()
    {
        var bytes = Encoding.Latin1.GetBytes("a,b\n" + Repeat("1,plain\n", 200_000) + "2,Süd\n");
        var (levels, encoding) = Use(bytes, "b", null, table => (table.Columns[0].Levels, table.Detected.Encoding));
        Assert.Equal(["Süd", "plain"], levels);
        Assert.Equal("windows-1252", encoding);
    }

    [Fact]
    public void A_row_is_located_past_titles_blank_lines_and_inner_breaks()
    {
        var lines = Use(
            Cohort.Utf8("Title\r\n\r\na,b\r\n1,x\r\n2,\"y\r\ny\"\r\n3,z\r\n\r\n4,z\r\n5,z"),
            "a",
            null,
            table => Enumerable.Range(0, 5).Select(table.Locate).ToList()
        );
        Assert.Equal(["line 4", "line 5", "line 7", "line 9", "line 10"], lines);
    }

    [SkippableTheory]
    [InlineData("ACTG175.txt", "cd496", 2139, 797)]
    [InlineData("NHEFS.csv", "wt82_71", 1629, 63)]
    [InlineData("401k.csv", "net_tfa", 9915, 0)]
    [InlineData("lalonde.tab", "re78", 614, 0)]
    public void Public_data_has_its_published_size(string file, string outcome, int rows, int missing)
    {
        using var table = Open(Repository.PublicData(file), outcome + ":n");
        Assert.Equal((rows, missing), (table.Rows, table.Columns[0].Load().Count(double.IsNaN)));
    }
}
