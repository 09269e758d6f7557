using System.Text;
using CounterfactualDensity.Data.Tests.Samples;
using static CounterfactualDensity.Data.Tests.Reading;

namespace CounterfactualDensity.Data.Tests;

public sealed class ForeignFormatTests
{
    [Theory]
    [InlineData("[\n  {\n    \"a\": 1\n  }\n]")]
    [InlineData("\r\n{\r\n\t\"a\": [1]\r\n}")]
    [InlineData("{\"a\":1}\n{\"a\":2}\n")]
    [InlineData("[[\"a\"], [1]]")]
    [InlineData("[\"a\", \"b\"]\n[1, 2]\n")]
    [InlineData("[1.5, 2]")]
    public void JSON_is_named_however_it_is_saved(string json)
    {
        byte[][] forms =
        [
            Cohort.Utf8(json),
            Cohort.Marked(Encoding.UTF8, json),
            Cohort.Marked(Encoding.Unicode, json),
            Cohort.Gzip(Cohort.Utf8(json)),
        ];
        Assert.All(forms, bytes => Assert.Contains("data is JSON", Refusal(bytes, "a")));
    }

    [Theory]
    [InlineData("X\n\0\0\0\u0003\0\u0004")]
    [InlineData("B\n\u0002\0\0\0")]
    [InlineData("A\n3\n262658\n197888\n5\nUTF-8\n")]
    [InlineData("RDX3\nX\n\0\0\0\u0003")]
    [InlineData("RDA2\nA\n2\n")]
    public void R_files_are_named_packed_or_not(string start)
    {
        Assert.Contains("is an R data file", Refusal(start, "a"));
        Assert.Contains("is an R data file", Refusal(Cohort.Gzip(Cohort.Utf8(start)), "a"));
    }

    [Fact]
    public void An_R_file_in_bzip2_is_known_by_its_ending()
    {
        using var folder = new TempFolder();
        var path = folder.Write("cohort.RData", "BZh91AY&SY");
        Assert.Contains("is an R data file", Assert.Throws<InputException>(() => Open(path, "a")).Message);
    }

    [Fact]
    public void Parquet_in_gzip_is_named() =>
        Assert.Contains("is parquet inside gzip", Refusal(Cohort.Gzip(Cohort.Forms["Parquet"]()), "a"));

    [Theory]
    [InlineData("[id],[a]\n1,2\n", "[a]", "2")]
    [InlineData("[2024] extract\na,b\n1,2\n", "b", "2")]
    [InlineData("A\n3\n2\n1\n", "A", "3 2 1")]
    [InlineData("X\n3\n", "X", "3")]
    public void Text_that_starts_like_them_is_read(string text, string column, string expected) =>
        Assert.Equal(expected, Show(text, column));
}
