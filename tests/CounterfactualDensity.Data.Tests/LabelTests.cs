using System.Text;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Values;
using static CounterfactualDensity.Data.Tests.Reading;

namespace CounterfactualDensity.Data.Tests;

public class LabelTests
{
    [Theory]
    [InlineData("Malmo\u0308|Malmö|Malmo\u0308|MALMÖ|Malmo", "Malmö Malmö Malmö Malmö Malmo")]
    [InlineData(
        "East\u00A0coast|East coast|East  coast|East\u2009coast",
        "East coast East coast East coast East coast"
    )]
    [InlineData("Ｍａｌｅ|Male", "Male Male")]
    [InlineData("Vie\u0302\u0323t|Việt|Vi\u00ADệt", "Việt Việt Việt")]
    [InlineData("\u1112\u1161\u11AB|한|か\u3099|が", "한 한 が が")]
    public void Labels_that_look_alike_are_one_level(string cells, string shown) =>
        Assert.Equal(shown, Show(Column(cells), "x"));

    [SkippableFact]
    public void The_key_is_the_runtimes_canonical_decomposition()
    {
        Skip.If("é".Normalize(NormalizationForm.FormD).Length == 1, "This process has no ICU.");
        var letters = Enumerable.Range(0xC0, 0xD7A4 - 0xC0).Select(code => (char)code).Where(char.IsLetter);

        Assert.All(letters.Select(letter => $"{letter}\u0301\u0323"), text =>
            Assert.Equal(text.Normalize(NormalizationForm.FormD), UnicodeForm.Key(text))
        );
    }

    [Fact]
    public void A_name_is_found_in_either_form() => Assert.Equal(1, Names.Find(["Lund", "Malmo\u0308"], "Malmö"));

    [Fact]
    public void Codes_that_are_one_number_are_merged_with_a_notice_unless_they_are_text()
    {
        var file = Encoding.UTF8.GetBytes(Column("250.0|250.00|038.9|38.9"));

        Assert.Contains("as_text", Use(file, "x:c", null, table => Assert.Single(table.Columns[0].Notices)));
        Assert.Equal("250.0 250.00 038.9 38.9", Show(file, "x", new ReadOptions { AsText = ["x"] }));
        Assert.Empty(
            Use(Encoding.UTF8.GetBytes(Column("1.0|2.0|1.0")), "x:c", null, table => table.Columns[0].Notices)
        );
    }

    [Fact]
    public void A_code_under_missing_in_blanks_one_column_and_is_counted_apart_from_blanks()
    {
        var file = "x,y\n99,99\n99.0,-1\n,3\n-1,NA\n"u8.ToArray();
        var options = new ReadOptions { Missing = ["-1"], MissingIn = [new ColumnCodes("X", ["99"])] };

        Assert.Equal("_ _ _ _ | 99 _ 3 _", Show(file, "x,y", options));
        Assert.Equal(
            [1, 1],
            Use(file, "x,y", options, table => table.Columns.Select(column => column.Blanks).ToArray())
        );
        Assert.Contains(
            "has no column 'z'",
            Refusal(file, "x,y", options with { MissingIn = [new ColumnCodes("z", ["9"])] })
        );
    }

    [Theory]
    [InlineData("Category", "1=usual,2=drug", "drug usual 9")]
    [InlineData("Category", "1=other,2=other,9=none", "other (2) other (1) none")]
    [InlineData("Automatic", "1=north,2=east,9=west", "east north west")]
    [InlineData("Automatic", "9=top code", "2 1 9")]
    [InlineData("Outcome", "1=Yes,2=No,9=No", "0 1 0")]
    [InlineData("Outcome", "1=1. Yes,2=2. No,9=Not asked", "0 1 _")]
    [InlineData("Outcome", "1=mild,2=severe,9=fatal", "2 1 9")]
    public void Value_labels_name_the_levels(string reading, string labels, string shown) =>
        Assert.Equal(shown, Labelled(reading, labels));

    [Fact]
    public void A_third_answer_beside_Yes_and_No_is_not_taken_for_a_number() =>
        Assert.Contains(
            "neither Yes nor No",
            Assert.Throws<InputException>(() => Labelled("Outcome", "1=Yes,2=No,9=Refused")).Message
        );

    private static string Labelled(string reading, string labels)
    {
        using var table = new RawTable("data", new ReadOptions { Missing = ["not asked"] }, ["x"]);
        var column = table.SetHeader(["x"])[0];
        column.ValueLabels = labels
            .Split(',')
            .Select(pair => pair.Split('='))
            .ToDictionary(pair => pair[0], pair => pair[1]);
        table.AddRows(1, 3);
        Array.ForEach([2.0, 1, 9], column.AddNumber);

        var typed = new ColumnTyping(table, CancellationToken.None).Type(column, Enum.Parse<ColumnReading>(reading));
        return string.Join(' ', Reading.Cells(typed));
    }
}
