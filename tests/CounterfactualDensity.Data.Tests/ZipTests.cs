using System.IO.Compression;
using CounterfactualDensity.Data.Tests.Samples;
using static CounterfactualDensity.Data.Tests.Reading;

namespace CounterfactualDensity.Data.Tests;

public sealed class ZipTests
{
    private const string Columns = "arm:c,cost:n,age,région,entered,smoker";

    [Theory]
    [InlineData("clean", "text")]
    [InlineData("gzipped UTF-16", "text")]
    [InlineData("xlsx", "xlsx")]
    [InlineData("Parquet", "parquet")]
    public void The_one_table_is_read_in_any_format(string form, string format)
    {
        var zip = Zip(
            ("export/", []),
            ("export/README.txt", [1]),
            ("export/workbook.data", Cohort.Forms[form]()),
            ("export/.DS_Store", [1]),
            ("__MACOSX/export/._workbook.data", [1])
        );
        Assert.Equal(Show(Cohort.Forms["clean"](), Columns), Show(zip, Columns, new ReadOptions { Format = format }));
    }

    [Theory]
    [InlineData("a.csv _b.csv", "several files that could be tables: 'a.csv', '_b.csv'")]
    [InlineData("README.md", "no table in it")]
    [InlineData("", "no table in it")]
    [InlineData("mimetype content.xml", "OpenDocument")]
    public void A_table_is_never_guessed(string names, string expected)
    {
        var entries = names.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(name => (name, "a\n1\n"));
        Assert.Contains(expected, Refusal(Workbook.Zip([.. entries]), "a"));
    }

    [Fact]
    public void What_is_inside_is_named()
    {
        Assert.Contains("'t' in data is JSON", Refusal(Workbook.Zip(("t", "[{}]")), "a"));
        Assert.Contains("itself a zip archive", Refusal(Zip(("t", Workbook.Zip(("u", "a\n1\n")))), "a"));
    }

    /// <param name="offset">In the entry's record in the archive's directory: of its flags, or of its method.</param>
    [Theory]
    [InlineData(8, 1, "with a password")]
    [InlineData(10, 12, "usual method")]
    public void A_sound_archive_that_cannot_be_unpacked_is_not_called_damaged(int offset, byte value, string expected)
    {
        var zip = Workbook.Zip(("t", "a\n1\n"));
        zip[zip.AsSpan().IndexOf("PK\u0001\u0002"u8) + offset] = value;
        Assert.Contains(expected, Refusal(zip, "a"));
    }

    [Fact]
    public void No_changed_byte_changes_a_value()
    {
        var original = Workbook.Zip(("t.csv", "a,b\n15,27\n38,49\n"));
        for (var index = 4; index < original.Length; index++)
        {
            var bytes = (byte[])original.Clone();
            bytes[index] ^= (byte)(1 << (index % 8));
            var fault = Record.Exception(() => Assert.Equal("15 38 | 27 49", Show(bytes, "a,b")));
            Assert.True(fault is null or InputException, $"Byte {index}: {fault}");
            Assert.Contains("cut short", Refusal(original[..index], "a"));
        }
    }

    [Fact]
    public void Expansion_is_measured_from_the_outer_archive()
    {
        var header = Cohort.Gzip(Cohort.Utf8("a,b\n"));
        var noise = new Random(4).GetItems<char>("abcdefghijklmnop", 10_000);
        var member = Cohort.Gzip(Cohort.Utf8(Repeat($"1,{new string(noise)}\n", 50)));
        byte[] inner = [.. header, .. Enumerable.Repeat(member, 220).SelectMany(bytes => bytes)];
        Assert.Equal(11_000, Use(inner, "a", null, table => table.Rows));
        Assert.Contains("250 times its size", Refusal(Zip(("t.gz", inner)), "a"));
        Assert.Contains("250 times its size", Refusal(Zip(("t", new byte[101 << 20])), "a"));
    }

    private static byte[] Zip(params (string Name, byte[] Bytes)[] entries)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var (name, content) in entries)
            {
                using var entry = archive.CreateEntry(name).Open();
                entry.Write(content);
            }
        }

        return bytes.ToArray();
    }
}
