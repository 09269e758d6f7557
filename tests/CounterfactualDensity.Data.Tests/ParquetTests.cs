using System.Globalization;
using CounterfactualDensity.Data.Tables;
using CounterfactualDensity.Data.Tests.Samples;
using static CounterfactualDensity.Data.Tests.Reading;

namespace CounterfactualDensity.Data.Tests;

/// <summary>The samples hold made-up rows, which Apache Arrow and DuckDB wrote with version 2's encodings.</summary>
public sealed class ParquetTests
{
    private const string Types = "u8,i8,u32,u64,d4,d18,d38,whole,day,clock,us,ms,ns,zoned,id:c,level,bytes,last";

    [Fact]
    public void Run_length_booleans_prefixed_text_and_delta_dates_are_read() =>
        Assert.Equal(
            "1 1 _ 1 | éa1 éa2 _ éb | 1 2 _ 4 | éa1 éa2 _ éb | 0.5 0.5 _ -2",
            Show(Sample("arrow-version-2"), "flag,prefixed,day,word,x")
        );

    [Theory]
    [InlineData("u8,i8,u32", "255 1 | -128 1 | 4294967295 1")]
    [InlineData("u64:n,whole:n", "1.8446744073709552E+19 1 | 1.2345678901234568E+22 2")]
    [InlineData("d4,d18,d38", "-1.25 _ | 123456789.12345679 1E-09 | -30.1 1E-30")]
    [InlineData("day,us,ms,ns,zoned", "-1 18277 | -0.25 _ | 1.5 _ | 2.25 _ | 1 _")]
    [InlineData("clock:n", "0.25 _")]
    [InlineData("id:c,level,bytes", "00112233-4455-6677-8899-aabbccddeeff _ | b _ | café _")]
    [InlineData("last", "7 8")]
    public void Each_scalar_type_has_its_value(string columns, string expected) =>
        Assert.Equal(expected, Show(Sample("duckdb-types"), columns));

    [Theory]
    [InlineData("span", "column 'span': it holds lists, structures or another type")]
    [InlineData("list", "column 'list': it holds lists")]
    [InlineData("record", "column 'record': it holds lists")]
    public void A_column_without_a_number_for_each_row_is_named(string column, string expected) =>
        Assert.Contains(expected, Refusal(Sample("duckdb-types"), column));

    [Fact]
    public void An_infinite_date_is_a_word_that_can_be_declared_missing() =>
        Assert.Equal("_ 18277", Show(Sample("duckdb-types"), "endless", new ReadOptions { Missing = ["infinity"] }));

    /// <summary>The sample has 2,100 rows of these formulas, in two row groups.</summary>
    [Fact]
    public void Differences_wider_than_their_32_bit_column_are_read()
    {
        var unsigned = Enumerable.Range(0, 2100).Select(row => (double)(row * 2654435761L % (1L << 32))).ToList();
        var signed = unsigned.Select((value, row) => row % 7 == 3 ? double.NaN : value - (1L << 31));
        using var table = Open(SamplePath("duckdb-wide-deltas"), "signed,unsigned");
        Assert.Equal(signed, table.Columns[0].Load());
        Assert.Equal(unsigned, table.Columns[1].Load());
    }

    [Fact]
    public void A_survey_passes_over_columns_that_are_not_scalar()
    {
        using var table = TableReader.Survey(SamplePath("duckdb-types"), new(), out _, CancellationToken.None);
        Assert.Equal(
            Types.Replace(":c", "").Split(','),
            table.Columns.Select(column => column.Name).Where(name => name != "endless")
        );
    }

    [Fact]
    public void Gaps_keep_their_rows_across_batches()
    {
        var values = Enumerable
            .Range(0, 1000)
            .Select(row => row % 7 == 0 || row / 300 == 1 ? null : (int?)row)
            .ToArray();
        var texts = values.Select(value => value?.ToString(CultureInfo.InvariantCulture)).ToArray();
        var expected = string.Join(' ', texts.Concat(texts).Select(text => text ?? "_"));
        var bytes = new ParquetBytes { Dictionary = "t" }
            .Add("n", values)
            .AddText("t", texts)
            .ToArray(groups: 2);
        Assert.Equal($"{expected} | {expected}", Show(bytes, "n,t"));
    }

    [Fact]
    public void A_page_that_fails_its_checksum_is_refused()
    {
        const double Value = 1234.5678;
        var bytes = new ParquetBytes { HasChecksums = true }
            .AddRequired("x", [1, Value, 9999])
            .ToArray();
        bytes[bytes.AsSpan().IndexOf(BitConverter.GetBytes(Value).AsSpan(1, 6))] ^= 1;
        Assert.Contains("damaged", Refusal(bytes, "x"));
    }

    /// <param name="offset">Of the first page's size, unpacked or as stored.</param>
    [Theory]
    [InlineData(7)]
    [InlineData(9)]
    public void A_page_that_claims_2_GB_never_reaches_the_library(int offset)
    {
        var bytes = new ParquetBytes().AddRequired("x", [1.0, 2.0]).ToArray();
        bytes = [.. bytes[..offset], 0xFE, 0xFF, 0xFF, 0xFF, 0x0F, .. bytes[(offset + 1)..]];
        var error = Assert.Throws<InputException>(() => Show(bytes, "x"));
        Assert.Equal("A page is larger than what holds it.", error.InnerException?.Message);
    }

    [Theory]
    [InlineData("arrow-version-2", "flag,prefixed,day,word,x")]
    [InlineData("duckdb-types", Types)]
    [InlineData("duckdb-wide-deltas", "signed,unsigned")]
    public void A_damaged_file_is_read_or_refused_but_never_crashes(string sample, string columns)
    {
        var random = new Random(3);
        var original = Sample(sample);
        var refused = 0;
        for (var trial = 0; trial < 400; trial++)
        {
            var bytes = (byte[])original.Clone();
            var start = random.Next(bytes.Length - 4);
            random.NextBytes(bytes.AsSpan(start, random.Next(1, 5)));
            if (Record.Exception(() => Show(bytes, columns)) is not { } fault)
                continue;
            Assert.True(fault is InputException, $"Trial {trial}: {fault}");
            refused++;
        }

        Assert.InRange(refused, 20, 400);
    }

    private static string SamplePath(string name) =>
        Repository.PathOf($"tests/CounterfactualDensity.Data.Tests/Samples/{name}.parquet");

    private static byte[] Sample(string name) => File.ReadAllBytes(SamplePath(name));
}
