using CounterfactualDensity.Data.Tests.Samples;
using static CounterfactualDensity.Data.Tests.Reading;

namespace CounterfactualDensity.Data.Tests;

public sealed class FormatTests
{
    private static readonly byte[] TwoYears = Workbook.Of(
        (
            "2023",
            [
                ["a", "b"],
                [1, 2],
            ]
        ),
        (
            "Latest",
            [
                ["a", "b"],
                [3, 4],
            ]
        )
    );

    [Fact]
    public void Parquet_types_read_as_their_text_would()
    {
        var bytes = new ParquetBytes()
            .Add<float>("f", 0.1f, null, float.NaN)
            .Add<decimal>("d", 1.25m, 2m, null)
            .Add<long>("id", 9007199254740992, 9007199254740993, 1)
            .AddRequired<short>("s", [-99, 2, 3])
            .AddText("t", " x", null, "NA")
            .ToArray(groups: 2);
        Assert.Equal(
            "0.1 _ _ 0.1 _ _ | 1.25 2 _ 1.25 2 _ | 0 1 2 0 1 2 | _ 2 3 _ 2 3 | x _ _ x _ _",
            Show(bytes, "f,d,id:i,s,t", new ReadOptions { Missing = ["-99"] })
        );
    }

    [Fact]
    public void An_infinite_Parquet_value_is_refused_with_its_row() =>
        Assert.Contains(
            "row 2, column 'x': this value is infinite",
            Refusal(new ParquetBytes().Add<double>("x", 1, double.PositiveInfinity).ToArray(), "x")
        );

    [Fact]
    public void A_folder_of_parts_is_one_table_with_its_partitions_as_columns()
    {
        using var folder = new TempFolder();
        WritePart(folder["site=St%20Olav/part-10.parquet"], new ParquetBytes().Add<int>("b", 6).Add<double>("a", 5));
        WritePart(folder["site=St%20Olav/part-2.parquet"], new ParquetBytes().Add<int>("a", 1, 3).Add<int>("b", 2, 4));
        var hash = DataFile.Hash(folder.Root);
        folder.Write("_SUCCESS", "");
        folder.Write(".part-2.parquet.crc", "x");
        Assert.Equal(hash, DataFile.Hash(folder.Root));
        using (var table = Open(folder.Root, "a,b,site"))
        {
            Assert.Equal("1 3 5 | 2 4 6 | St Olav St Olav St Olav", Show(table));
            Assert.Equal("row 1 of site=St%20Olav/part-10.parquet", table.Locate(2));
        }

        WritePart(folder["site=St%20Olav/part-11.parquet"], new ParquetBytes().Add<int>("a", 7));
        Assert.NotEqual(hash, DataFile.Hash(folder.Root));
        Assert.Contains(
            "part-11.parquet has no column 'b'",
            Assert.Throws<InputException>(() => Open(folder.Root, "a,b")).Message
        );
    }

    [Theory]
    [InlineData("_delta_log/00000000000000000000.json", "deleted and outdated rows")]
    [InlineData("_temporary/0/part-1.parquet", "has not finished")]
    public void A_folder_whose_parts_are_not_the_table_is_refused(string marker, string expected)
    {
        using var folder = new TempFolder();
        foreach (var file in new[] { "part-0.parquet", marker })
            WritePart(folder[file], new ParquetBytes().Add<int>("a", 1));
        Assert.Contains(expected, Assert.Throws<InputException>(() => Open(folder.Root, "a")).Message);
    }

    [Fact]
    public void A_file_hashes_as_SHA_256()
    {
        using var folder = new TempFolder();
        Assert.Equal(
            "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad",
            DataFile.Hash(folder.Write("abc", "abc"))
        );
    }

    [Fact]
    public void A_missing_file_suggests_its_neighbour()
    {
        using var folder = new TempFolder();
        folder.Write("cohort.csv", "");
        Assert.Contains(
            "Did you mean 'cohort.csv'?",
            Assert.Throws<InputException>(() => Open(folder["cohrot.csv"], "a")).Message
        );
    }

    [Theory]
    [InlineData("2023", "1")]
    [InlineData(" latest", "3")]
    [InlineData("2", "3")]
    public void A_sheet_is_chosen_by_name_or_number(string sheet, string expected) =>
        Assert.Equal(expected, Show(TwoYears, "a", new ReadOptions { Sheet = sheet }));

    [Fact]
    public void A_sheet_is_never_guessed()
    {
        Assert.Contains("several sheets: '2023', 'Latest'. Under data, set sheet", Refusal(TwoYears, "a"));
        Assert.Contains("Did you mean 'Latest'?", Refusal(TwoYears, "a", new ReadOptions { Sheet = "Lates" }));
    }

    [Fact]
    public void Numbers_typed_as_text_join_the_stored_ones() =>
        Assert.Equal(
            "1.234 2.5 | 1.234 2.5",
            Show(
                Workbook.Of(
                    (
                        "S",
                        [
                            ["a", "b"],
                            [1.234, 1],
                            ["2,5", 1],
                        ]
                    )
                ),
                "a,a:c"
            )
        );

    [Fact]
    public void A_fault_in_a_sheet_names_its_row() =>
        Assert.Contains(
            "row 5, column 'a'",
            Refusal(
                Workbook.Of(
                    (
                        "S",
                        [
                            ["Title"],
                            ["a", "b"],
                            [1, 2],
                            [],
                            ["x", 3],
                        ]
                    )
                ),
                "a:n"
            )
        );

    [Fact]
    public void Merged_cells_do_not_pass_for_missing()
    {
        var xml =
            Workbook.SheetData([
                ["a", "b"],
                ["x", 1],
                [null, 2],
            ]) + "<mergeCells><mergeCell ref='A2:A3'/></mergeCells>";
        Assert.Contains("row 2, column 'a': this cell is merged", Refusal(Workbook.OfXml(("S", xml)), "a"));
        Assert.Equal("1 2", Show(Workbook.OfXml(("S", xml)), "b"));
    }

    [Fact]
    public void Other_formats_are_named()
    {
        Assert.Contains("a Stata data set", Refusal("<stata_dta><header>", "a"));
        Assert.Contains("is read as xlsx, not text", Refusal(TwoYears, "a", new ReadOptions { Format = "text" }));
        Assert.Equal("1", Show("PAR1,b\n1,2\n", "PAR1"));
    }

    private static void WritePart(string path, ParquetBytes part)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllBytes(path, part.ToArray());
    }
}
