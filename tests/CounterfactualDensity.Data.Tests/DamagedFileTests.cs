using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Formats;
using CounterfactualDensity.Data.Tests.Samples;
using static CounterfactualDensity.Data.Tests.Reading;

namespace CounterfactualDensity.Data.Tests;

public sealed class DamagedFileTests
{
    private const string Columns = "arm:c,cost:n,age,région,entered,smoker";

    [Theory]
    [InlineData("gzip")]
    [InlineData("gzipped UTF-16")]
    [InlineData("xlsx")]
    [InlineData("Parquet")]
    public void A_packed_file_cut_anywhere_is_refused(string form)
    {
        var bytes = Cohort.Forms[form]();
        for (var length = 0; length < bytes.Length; length += length > bytes.Length - 40 ? 1 : 23)
            Refusal(bytes[..length], Columns);
    }

    [Fact]
    public void A_cut_gzip_names_the_line_that_it_reached()
    {
        var bytes = Cohort.Gzip(Cohort.Utf8("a,b\n" + Repeat("1,2\n", 400_000)));
        Assert.Matches(@"line \d{6}: the gzip data is cut short", Refusal(bytes[..^4], "a"));
    }

    [Fact]
    public void UTF_16_cut_within_a_character_is_refused() =>
        Assert.Contains("cut short", Refusal(Cohort.Forms["UTF-16"]()[..^1], Columns));

    [Theory]
    [InlineData("xlsx")]
    [InlineData("Parquet")]
    public void A_programming_error_while_a_sound_file_is_read_is_not_blamed_on_the_file(string form)
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder["data"], Cohort.Forms[form]());
        // No caller may pass a null name, so this stands for a slip in our own code.
        using var table = new RawTable("data", new ReadOptions(), ["arm", null!]);
        Action<string, RawTable, CancellationToken> read = form == "xlsx" ? ExcelSource.Read : ParquetSource.Read;

        Assert.Throws<NullReferenceException>(() => read(folder["data"], table, CancellationToken.None));
    }

    [Fact]
    public void Random_bytes_are_refused()
    {
        var random = new Random(1);
        byte[][] starts =
        [
            [],
            [0x1F, 0x8B, 8],
            [0xFF, 0xFE],
            [0xEF, 0xBB, 0xBF],
            [.. "PK\u0003\u0004"u8],
            [.. "PAR1\u0015"u8],
            [0xD0, 0xCF, 0x11, 0xE0, 0xA1, 0xB1, 0x1A, 0xE1],
        ];
        for (var trial = 0; trial < 280; trial++)
        {
            var noise = new byte[random.Next(2000)];
            random.NextBytes(noise);
            Refusal([.. starts[trial % starts.Length], .. noise, .. "PAR1"u8], Columns);
        }
    }

    [Theory]
    [InlineData("clean")]
    [InlineData("R's row names")]
    [InlineData("thousands points")]
    [InlineData("UTF-16")]
    [InlineData("xlsx")]
    [InlineData("Parquet")]
    public void An_altered_file_is_read_or_refused_but_never_crashes(string form)
    {
        var random = new Random(2);
        var original = Cohort.Forms[form]();
        var refused = 0;
        for (var trial = 0; trial < 150; trial++)
        {
            var bytes = (byte[])original.Clone();
            bytes[random.Next(bytes.Length)] =
                random.Next(2) == 0 ? (byte)random.Next(256) : random.GetItems("\",;.\n\r\\ -e"u8, 1)[0];
            var fault = Record.Exception(() => Show(bytes, Columns));
            if (fault is null)
                continue;
            Assert.IsType<InputException>(fault);
            refused++;
        }

        Assert.InRange(refused, 10, 150);
    }
}
