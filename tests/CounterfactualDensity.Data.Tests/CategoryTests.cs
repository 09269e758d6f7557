using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Tests.Samples;
using static CounterfactualDensity.Data.Tests.Reading;

namespace CounterfactualDensity.Data.Tests;

public sealed class CategoryTests
{
    [Theory]
    [InlineData("10|9|1.0|1|-2", "-2|1|9|10")]
    [InlineData("0,5|2", "0.5|2")]
    [InlineData("007|010", "007|010")]
    [InlineData("b| a |a\u00A0|B|10|9", "10|9|B|a|b")]
    [InlineData("true|FALSE|TRUE", "FALSE|TRUE")]
    [InlineData("12345678901234567|12345678901234568", "12345678901234567|12345678901234568")]
    [InlineData("Yes|YES|Yes|yes|No|no|Drug 1|DRUG 1|SÜD|Süd", "Drug 1|Süd|Yes|no")]
    [InlineData("AA|Aa|aa|C|c|C10E|C10e|XaIQh|XaIQH", "AA|Aa|C|C10E|C10e|XaIQH|XaIQh|aa|c")]
    [InlineData("Na|None|NA", "Na|None")]
    [InlineData("=1+1|<script>|[red]|../x", "../x|<script>|=1+1|[red]")]
    public void Levels_rise(string cells, string expected) =>
        Assert.Equal(
            expected,
            Use(Cohort.Utf8(Column(cells)), "x:c", null, table => string.Join('|', table.Columns[0].Levels))
        );

    [Fact]
    public void Identifiers_are_numbered_by_first_appearance() =>
        Assert.Equal("0 1 0 _ 2 3 4 1", Show(Column("17|b|17.0||1.1|1.10|017|b"), "x:i"));

    [Fact]
    public void Identifiers_that_a_spreadsheet_rounded_are_refused()
    {
        Assert.Contains("line 3, column 'x': a spreadsheet has rounded", Refusal(Column("17|1.23457E+11"), "x:i"));
        Assert.Equal("0 1", Show(Column("1e+05|1.2345678901234567E+16"), "x:i"));
    }

    [Fact]
    public void A_column_may_be_read_in_two_ways() => Assert.Equal("5 3 5 | 0 1 0", Show(Column("5|3|5"), "x,X:i"));

    [Fact]
    public void Text_with_a_level_for_each_row_is_an_identifier() =>
        Assert.Equal(
            ColumnType.Identifier,
            Use(Cohort.Utf8(Column(Many(row => $"P{row}"))), "x", null, table => table.Columns[0].Type)
        );

    [Fact]
    public void Measurements_do_not_become_categories()
    {
        Assert.Contains(
            "line 3, column 'x': this cell is not a number",
            Refusal(Column(Many(row => row % 3 == 0 ? $"{row}.5" : "not done")), "x")
        );
        Assert.StartsWith("0 1 2 ", Show(Column(Many(row => $"{row % 50} kg")), "x"));
    }

    [Fact]
    public void Codes_with_a_word_among_them_need_declaring()
    {
        Assert.Contains("list it under categorical", Refusal(Column("1|2|3a"), "x"));
        Assert.Equal("1 2 3a", Show(Column("1|2|3a"), "x:c"));
    }

    [Theory]
    [InlineData(" Age ", 0)]
    [InlineData("AGE", 0)]
    [InlineData("body mass", 1)]
    [InlineData("ab", 2)]
    [InlineData("AB", 3)]
    [InlineData("Ab", -1)]
    [InlineData("1.0", 4)]
    [InlineData("weight", -1)]
    public void Names_match_unless_in_doubt(string wanted, int index) =>
        Assert.Equal(index, Names.Find(["Age", "Body\nmass", "ab", "AB", "1"], wanted));

    [Fact]
    public void Unknown_columns_come_together_with_suggestions()
    {
        var lines = Refusal("treat,weight_kg,cd496\n1,2,3\n", "traet,weight,cd496,zzz").Split('\n');
        Assert.Equal(
            [
                "data has no column 'traet'. Did you mean 'treat'?",
                "data has no column 'weight'. Did you mean 'weight_kg'?",
                "data has no column 'zzz'. Choose from 'treat', 'weight_kg', 'cd496'.",
            ],
            lines
        );
    }

    [Fact]
    public void A_file_without_a_header_does_not_show_its_first_row() =>
        Assert.DoesNotContain("Smith", Refusal("Smith,1\nJones,0\n", "name,arm"));

    private static string Many(Func<int, string> cell) => string.Join('|', Enumerable.Range(0, 100).Select(cell));
}
