using System.Globalization;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Formats;
using CounterfactualDensity.Data.Text;
using static CounterfactualDensity.Data.Tests.Reading;

namespace CounterfactualDensity.Data.Tests;

/// <summary>Files of apache/parquet-testing. Where one comes without a CSV file, the values are DuckDB's.</summary>
public sealed class PublicParquetTests
{
    [SkippableTheory]
    [InlineData("delta_binary_packed", 66)]
    [InlineData("delta_byte_array", 9)]
    [InlineData("delta_encoding_optional_column", 17)]
    public void Every_cell_is_that_of_the_published_text(string name, int columns)
    {
        var read = AllCells(PathOf(name + ".parquet"), ParquetSource.Read);
        Assert.Equal(columns, read.Count);
        Assert.Equal(AllCells(PathOf(name + "_expect.csv"), TextSource.Read), read);
    }

    [SkippableTheory]
    [InlineData("datapage_v2.snappy", "a,b,c,d", "abc abc abc _ abc | 1 2 3 4 5 | 2 3 4 5 2 | 1 1 1 0 1")]
    [InlineData("float16_nonzeros_and_nans", "x", "_ 1 -2 _ 0 -1 0 2")]
    // DuckDB lacks this compression. Apache Arrow's tests state the values.
    [InlineData(
        "hadoop_lz4_compressed",
        "c0,c1,v11",
        "1593604800 1593604800 1593604801 1593604801 | abc def abc def | 42 7.7 42.125 7.7"
    )]
    public void A_small_file_has_its_values(string name, string columns, string expected)
    {
        using var table = Open(PathOf(name + ".parquet"), columns);
        Assert.Equal(expected, Show(table));
    }

    [SkippableFact]
    public void A_dictionary_page_at_offset_zero_is_found()
    {
        using var table = Open(PathOf("dict-page-offset-zero.parquet"), "l_partkey");
        Assert.Equal(Enumerable.Repeat("1552", 39), Reading.Cells(table.Columns[0]));
    }

    [SkippableFact]
    public void Run_length_booleans_have_their_values()
    {
        using var table = Open(PathOf("rle_boolean_encoding.parquet"), "datatype_boolean");
        Assert.Equal(
            "10_110011100110_1100110_11001110000110_110011100_11001110110_1100111",
            string.Concat(Reading.Cells(table.Columns[0]))
        );
    }

    /// <summary>The last is in the year 290,000, as the file's description says. DuckDB misreads it.</summary>
    [SkippableFact]
    public void Spark_timestamps_have_their_values()
    {
        double[] seconds = [1704141296.123456, 1704070800, 253402225200, 1735599600, double.NaN, 9089380393200];
        using var table = Open(PathOf("int96_from_spark.parquet"), "a");
        Assert.Equal(
            seconds.Select(second => Math.Round(second / 86_400, 7)),
            table.Columns[0].Load().Select(days => Math.Round(days, 7))
        );
    }

    /// <summary>Each column is stored twice, and DuckDB reads the plain one.</summary>
    [SkippableTheory]
    [InlineData("float16", 1993.8515625)]
    [InlineData("float", 2004.015525817871)]
    [InlineData("double", 1986.3753994256135)]
    [InlineData("int32", 10196225)]
    [InlineData("int64", 91052197000000)]
    [InlineData("flba5", 2001858)]
    [InlineData("decimal", 200899.835)]
    public void Split_bytes_read_as_plain_ones(string type, double sum)
    {
        var path = PathOf("byte_stream_split_extended.gzip.parquet");
        using var table = Open(path, $"{type}_plain:n,{type}_byte_stream_split:n");
        Assert.Equal(table.Columns[0].Load(), table.Columns[1].Load());
        Assert.Equal(1, table.Columns[1].Load().Sum() / sum, tolerance: 1e-8);
    }

    private static string PathOf(string name)
    {
        var path = Repository.PublicData($"../formats/parquet-testing/{name}");
        Skip.IfNot(File.Exists(path), "There is no formats/parquet-testing beside the folder of public data sets.");
        return path;
    }

    /// <summary>Untyped, so that 64-bit integers are compared in every digit.</summary>
    private static List<List<string>> AllCells(string path, Action<string, RawTable, CancellationToken> read)
    {
        using var table = new RawTable("data", new ReadOptions(), wanted: null);
        read(path, table, CancellationToken.None);
        var columns = new List<List<string>>();
        foreach (var column in table.Columns)
        {
            columns.Add([]);
            for (var cells = column.Cells.Open(); cells.MoveNext(); )
            {
                columns[^1]
                    .Add(
                        cells.Kind == CellKind.Number
                            ? cells.Value.ToString("F0", CultureInfo.InvariantCulture)
                            : TextEncodings.DecodeUnmarked(cells.Text)
                    );
            }
        }

        return columns;
    }
}
