using System.Text;
using CounterfactualDensity.Data.Columns;
using static CounterfactualDensity.Data.Tests.Reading;

namespace CounterfactualDensity.Data.Tests.Statistical;

public sealed class VariantTests
{
    public static TheoryData<string> Files => WrittenFiles.Names;

    [Theory]
    [MemberData(nameof(Files))]
    public void Every_variant_gives_the_same_table(string name) =>
        StoredColumn.AssertSame(WrittenFiles.Expected(name), StoredColumn.Read(WrittenFiles.All[name]));

    [Theory]
    [InlineData("118-big.dta", "stata")]
    [InlineData("zlib-little.sav", "spss")]
    [InlineData("64-char-little.sas7bdat", "sas")]
    [InlineData("5.xpt", "xpt")]
    public void The_format_is_told_by_content_and_the_wanted_columns_are_typed(string name, string format)
    {
        var bytes = WrittenFiles.All[name];
        var declared = new ReadOptions { Format = format };

        var types = Use(bytes, "seen,dose", declared, table => table.Columns.Select(column => column.Type).ToList());

        Assert.Equal([ColumnType.Date, ColumnType.Number], types);
        Assert.StartsWith("-8653 -7753 ", Show(bytes, "seen"));
        Assert.Contains($"is read as {format}, not text", Refusal(bytes, "dose", new ReadOptions { Format = "text" }));
        Assert.Contains("Did you mean 'dose'?", Refusal(bytes, "doze"));
    }

    [Theory]
    [InlineData(4, false, "", 2)]
    [InlineData(8, true, "", 12)]
    [InlineData(8, false, "SASYZCRL", 0)]
    [InlineData(4, true, "SASYZCR2", 39)]
    public void Deleted_rows_do_not_count(int word, bool isBigEndian, string compression, int deleted) =>
        StoredColumn.AssertSame(
            Visit.Columns([.. Visit.All.Where((_, row) => row != deleted)], isLabelled: false),
            StoredColumn.Read(new SasBytes(word, isBigEndian, compression, deleted).ToArray())
        );

    [Fact]
    public void A_row_that_starts_like_a_subheader_is_a_row()
    {
        var dose = BitConverter.Int64BitsToDouble(0x3FF0_0000_FFFF_FFFF);
        List<Visit> visits = [.. Visit.All.Select(visit => visit with { Dose = dose })];

        var bytes = new SasBytes(4, isBigEndian: false, "SASYZCRL") { Visits = visits }.ToArray();

        StoredColumn.AssertSame(Visit.Columns(visits, isLabelled: false), StoredColumn.Read(bytes));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void An_SPSS_file_need_not_state_its_rows_but_must_not_understate_them(int compression)
    {
        var unstated = SpssBytes.Of(compression, isBigEndian: false, statedRows: -1);

        StoredColumn.AssertSame(Visit.Columns(Visit.All, isLabelled: true), StoredColumn.Read(unstated));
        Assert.Contains("more rows than", Refusal(SpssBytes.Of(compression, isBigEndian: false, 39), "dose"));
    }

    [Theory]
    [InlineData("n\u0002\u0001\0", "a Stata data set of format 110")]
    [InlineData("<stata_dta><header><release>120</release>", "a Stata data set of format 120")]
    [InlineData("\0\0\0\0\0\0\0\0\0\0\0\0\u00C2\u00EA\u0081c", "a SAS catalog")]
    [InlineData("**COMPRESSED** **COMPRESSED** ", "a SAS CPORT file")]
    [InlineData("\u001C\0\0\0\0\0\0\0ENCRYPTEDSAV", "an encrypted SPSS data set")]
    [InlineData("0000000000000000000000000000000000000000ASCII SPSS PORT FILE", "an SPSS portable file")]
    [InlineData("[\u00C6\u00D3\u00F2", "an SPSS data set in EBCDIC")]
    public void Files_that_are_not_read_are_named(string start, string kind) =>
        AssertNamed(kind, Encoding.Latin1.GetBytes(start.PadRight(200)));

    [Fact]
    public void Variants_that_are_not_read_are_named()
    {
        var transport = WrittenFiles.All["5.xpt"];
        var moved = WrittenFiles.All["32-char-little.sas7bdat"].ToArray();
        moved[SasBytes.HeaderBytes + 24 + 12 * 10 + 8] = 3;

        AssertNamed("several data sets", [.. transport, .. transport[TransportBytes.LibraryBytes..]]);
        AssertNamed("rows moved", moved);
        AssertNamed("Stat/Transfer", WrittenFiles.Edited("32-plain-little.sas7bdat", "9.0401M3", "9.0000M0"));
        AssertNamed("a SAS view", WrittenFiles.Edited("64-plain-big.sas7bdat", "DATA    ", "VIEW"));
        AssertNamed("IBM or VAX", WrittenFiles.Edited("plain-little.sav", "ÿÿÿÿ\u0001\0\0\0\u0001", "ÿÿÿÿ\u0002"));
    }

    [Fact]
    public void Text_that_starts_like_one_of_these_formats_is_text() =>
        Assert.Equal("1", Show("$FL2,b\n1,2\n", "$FL2"));

    private static void AssertNamed(string kind, byte[] bytes)
    {
        var message = Refusal(bytes, "dose");
        Assert.Contains(kind, message);
        Assert.DoesNotContain("damaged", message);
    }
}
