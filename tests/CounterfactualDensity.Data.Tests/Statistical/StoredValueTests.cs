using CounterfactualDensity.Data.Formats.Sas;
using CounterfactualDensity.Data.Formats.Stata;
using CounterfactualDensity.Data.Formats.Statistical;
using static CounterfactualDensity.Data.Tests.Reading;

namespace CounterfactualDensity.Data.Tests.Statistical;

public sealed class StoredValueTests
{
    [Theory]
    [InlineData("Byte", "64", 100)]
    [InlineData("Byte", "81", -127)]
    [InlineData("Byte", "65", double.NaN)]
    [InlineData("Int", "7FE4", 32_740)]
    [InlineData("Int", "7FE5", double.NaN)]
    [InlineData("Long", "7FFFFFE4", 2_147_483_620)]
    [InlineData("Long", "7FFFFFE5", double.NaN)]
    [InlineData("Float", "3DCCCCCD", 0.1)]
    [InlineData("Float", "4CEB79A3", 123_456_792)]
    [InlineData("Float", "7EFFFFFF", 1.7014117331926443E+38)]
    [InlineData("Float", "7F000000", double.NaN)]
    [InlineData("Double", "7FDFFFFFFFFFFFFF", 8.988465674311579E+307)]
    [InlineData("Double", "7FE0000000000000", double.NaN)]
    public void Stata_keeps_the_top_of_each_type_for_missing_values(string type, string hex, double expected)
    {
        var variable = new StataVariable("x", Enum.Parse<StataType>(type), 0, hex.Length / 2, null, "");

        Assert.Equal(expected, variable.Number(Convert.FromHexString(hex), ByteOrder.Big));
    }

    [Theory]
    [InlineData("%tdDD/NN/CCYY", 21_976, "2020-03-02 00:00:00")]
    [InlineData("%-d", -1, "1959-12-31 00:00:00")]
    [InlineData("%tc", 1_898_762_400_000, "2020-03-02 10:00:00")]
    [InlineData("%tC", 1_898_762_427_000, "2020-03-02 10:00:00")]
    [InlineData("%tcHH:MM", 21_600_000, "0.25")]
    [InlineData("%tm", 722, "number")]
    [InlineData("%9.0g", 1, "number")]
    public void Stata_formats_tell_dates(string format, double value, string expected) =>
        Assert.Equal(expected, Shown(StataVariable.ScaleOf(format), value));

    [Theory]
    [InlineData("DATE9.", 21_976, "2020-03-02 00:00:00")]
    [InlineData("ddmmyyp", 21_976, "2020-03-02 00:00:00")]
    [InlineData("E8601DA", 2_936_547, "9999-12-29 00:00:00")]
    [InlineData("E8601DN", 1_898_762_400, "2020-03-02 10:00:00")]
    [InlineData("DATETIME", 1_898_762_400, "2020-03-02 10:00:00")]
    [InlineData("TIME8", 129_600, "1.5")]
    [InlineData("DATEGRP", 1, "number")]
    [InlineData("BEST", 1, "number")]
    public void SAS_formats_tell_dates(string format, double value, string expected) =>
        Assert.Equal(expected, Shown(SasFormats.ScaleOf(format), value));

    [Fact]
    public void A_date_outside_the_calendar_stops_only_a_study_that_uses_it()
    {
        List<Visit> visits = [.. Visit.All.Select((visit, row) => row == 6 ? visit with { Seen = 4_000_000 } : visit)];
        var bytes = new SasBytes(8, isBigEndian: false, "") { Visits = visits }.ToArray();

        Assert.Contains("row 7, column 'seen'", Refusal(bytes, "seen"));
        Assert.StartsWith("-11 ", Show(bytes, "dose"));
    }

    [Fact]
    public void The_setting_overrides_the_files_encoding()
    {
        var cyrillic = new ReadOptions { Encoding = "windows-1251" };
        var mislabelled = WrittenFiles.Edited("118-little.dta", "Oslo", "\u00CE\u00F1\u00EB\u00EE");

        Assert.StartsWith("Tromsш Oslo", Show(WrittenFiles.All["114-big.dta"], "site", cyrillic));
        Assert.Contains("row 2, column 'site': this text is not utf-8. Set encoding", Refusal(mislabelled, "site"));
        Assert.Contains(" Осло ", Show(mislabelled, "site", cyrillic));
    }

    [Fact]
    public void An_unknown_encoding_must_be_set()
    {
        var bytes = WrittenFiles.All["64-plain-little.sas7bdat"].ToArray();
        bytes[70] = 250;

        Assert.Contains("'SAS code 250', which is not known. Set encoding", Refusal(bytes, "site"));
        Assert.StartsWith("Tromsø", Show(bytes, "site", new ReadOptions { Encoding = "utf-8" }));
    }

    [Fact]
    public void A_character_that_the_columns_width_cut_is_dropped()
    {
        var filler = new string('x', Visit.SiteBytes - 1);
        List<Visit> visits = [.. Visit.All.Select(visit => visit with { Site = filler + "?" })];
        var bytes = new SasBytes(8, isBigEndian: false, "") { Visits = visits }.ToArray();
        bytes[bytes.AsSpan().IndexOf("x?"u8) + 1] = 0xC3;

        Assert.Equal(filler, StoredColumn.Read(bytes)[2].Cells[0]);
    }

    [Theory]
    [InlineData("4100", 18 + 256)]
    [InlineData("1000", 64 + 4096)]
    [InlineData("21", 97)]
    public void The_rarer_run_length_commands_give_their_lengths(string command, int length)
    {
        var operands = Enumerable.Repeat((byte)'x', command[0] == '4' ? 1 : length);
        var row = new byte[length];

        SasDecompression.RunLength([.. Convert.FromHexString(command), .. operands], row);

        Assert.All(row, value => Assert.Equal((byte)'x', value));
    }

    private static string Shown(TimeScale? scale, double value) =>
        scale is null ? "number"
        : scale.Epoch is null ? FormattableString.Invariant($"{scale.Days(value)}")
        : FormattableString.Invariant($"{scale.Date(value):yyyy-MM-dd HH:mm:ss}");
}
