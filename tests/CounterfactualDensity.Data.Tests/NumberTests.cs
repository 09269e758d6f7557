using static CounterfactualDensity.Data.Tests.Reading;

namespace CounterfactualDensity.Data.Tests;

public sealed class NumberTests
{
    [Theory]
    [InlineData("1.234|5.678", ',', "1.234 5.678")]
    [InlineData("1.234|0.5", ';', "1.234 0.5")]
    [InlineData("1,234|0,5", ';', "1.234 0.5")]
    [InlineData("1.234|0,5", ';', "1234 0.5")]
    [InlineData("1,234|1,234,567", ',', "1234 1234567")]
    [InlineData("1.234|1.234.567", '\t', "1234 1234567")]
    [InlineData("12,34,567.5", ',', "1234567.5")]
    [InlineData("+1|\u22122|(3)|.5|6.|-0|1e3|-1.5E-2", ',', "1 -2 -3 0.5 6 0 1000 -0.015")]
    [InlineData("1,5E-03|,5", ';', "0.0015 0.5")]
    [InlineData("12.3%|7 %", ',', "0.123 0.07")]
    [InlineData("-€1 200,50|3,25 €", ';', "-1200.5 3.25")]
    [InlineData("true|FALSE||True", ',', "1 0 _ 1")]
    [InlineData("1|.a|n/a|<NA>|\\N|null| ", ',', "1 _ _ _ _ _ _")]
    public void Numbers_read_as_meant(string cells, char delimiter, string expected) =>
        Assert.Equal(expected, Show(Column(cells, delimiter), "x"));

    [Theory]
    [InlineData("1,234|987", ',')]
    [InlineData("1,234|5,678", ';')]
    [InlineData("1.234|987", ';')]
    [InlineData("12.500|987", '\t')]
    [InlineData("1.234|5,678", ',')]
    public void A_mark_that_could_be_either_needs_the_setting(string cells, char delimiter)
    {
        var message = Refusal(Column(cells, delimiter), "x");
        Assert.Contains("line 2, column 'x'", message);
        Assert.Contains("decimal: point or decimal: comma", message);
    }

    [Theory]
    [InlineData("comma", null, "1.234 987")]
    [InlineData("point", null, "1234 987")]
    [InlineData(null, "comma", "1234 987")]
    [InlineData(null, "none", "1.234 987")]
    public void The_setting_resolves_it(string? mark, string? thousands, string expected) =>
        Assert.Equal(
            expected,
            Show(Column("1,234|987"), "x", new ReadOptions { Decimal = mark, Thousands = thousands })
        );

    [Fact]
    public void Other_columns_resolve_it_even_if_unused()
    {
        Assert.Equal("1234 987", Show("x;y\n1.234;0,5\n987;1\n", "x"));
        Assert.Equal("1234 987", Show("x,y\n\"1,234\",0.5\n987,1\n", "x"));
    }

    [Fact]
    public void A_list_of_codes_does_not_turn_decimals_into_thousands() =>
        Assert.Contains("decimal: point", Refusal("x,answers\n1.234,\"1,2\"\n5.678,3\n", "x"));

    [Fact]
    public void Evidence_on_the_last_line_counts()
    {
        var start = "x\ty\n" + Repeat("1.234\t1\n", 200_000);
        Assert.StartsWith("1234 1234", Show(start + "2,5\t1\n", "x"));
        Assert.StartsWith("1.234 1.234", Show(start + "2.5\t1\n", "x"));
        Assert.Contains("line 200002, column 'x': this cell is not a number", Refusal(start + "refused\t1\n", "x"));
    }

    [Theory]
    [InlineData("1.5|2.5|3,5", "line 4, column 'x': this number does not fit the decimal point that line 2 has")]
    [InlineData("1,234|5678.5", "seems to have a thousands separator, but that on line 3 has none")]
    [InlineData("1|Inf", "line 3, column 'x': this value is infinite")]
    [InlineData("1|2|-1e999", "line 4, column 'x': this value is infinite")]
    [InlineData(
        "1|2|secret|4|five",
        "line 4, column 'x': this cell is not a number, as the column's other values are (nor is 1 later cell)"
    )]
    [InlineData("1|2|1,2,3", "line 4")]
    [InlineData("1|2|#DIV/0!", "line 4")]
    [InlineData("5%|0.05", "line 3, column 'x': this number and that on line 2 differ")]
    public void A_bad_number_is_refused_with_its_line_but_not_its_value(string cells, string expected)
    {
        var message = Refusal(Column(cells), "x");
        Assert.Contains(expected, message);
        Assert.DoesNotContain("secret", message);
    }

    [Fact]
    public void A_setting_that_the_cells_contradict_is_refused() =>
        Assert.Contains("the settings under data", Refusal(Column("1.5"), "x", new ReadOptions { Decimal = "comma" }));

    [Fact]
    public void Declared_codes_match_by_text_or_by_value()
    {
        var options = new ReadOptions { Missing = ["-99", "Refused", "Inf", "999.9"] };
        Assert.Equal("1.5 _ _ _ _ _ -9", Show(Column("1,5|-99|-99,0|refused|Inf|999,9|-9", ';'), "x", options));
        Assert.Equal("1 _ _", Show(Column("1|-99|-99.0"), "x:c", options));
    }

    [Fact]
    public void Every_faulty_column_is_reported_at_once() =>
        Assert.Collection(
            Refusal("a,b\n1,x\ny,2\n", "a:n,b:n").Split('\n'),
            first => Assert.Contains("line 3, column 'a'", first),
            second => Assert.Contains("line 2, column 'b'", second)
        );
}
