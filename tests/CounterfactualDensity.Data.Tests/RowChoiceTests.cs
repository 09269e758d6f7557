using System.Text;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Tables;
using CounterfactualDensity.Data.Tests.Samples;
using CounterfactualDensity.Data.Tests.Statistical;
using static CounterfactualDensity.Data.Tests.Reading;

namespace CounterfactualDensity.Data.Tests;

public sealed class RowChoiceTests : IDisposable
{
    private const string Subject = "where, the test of 'x': ";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("north|south||NORTH|east", "North east", "0 3 4")]
    [InlineData("1|1.0|2|NA|10", "1", "0 1")]
    [InlineData("TRUE|false|true|", "true", "0 2")]
    [InlineData("TRUE|false|true|", "0", "1")]
    [InlineData("1|0|1", "yes", "0 2")]
    [InlineData("C|c|D", "c", "1")]
    public void A_list_keeps_its_levels_and_no_blank(string cells, string levels, string kept) =>
        Assert.Equal(kept, Kept(cells, new RowTest("x", levels.Split(' '))));

    [Theory]
    [InlineData("17.9|18|50||89|89.1", "18", "89", "1 2 4")]
    [InlineData("-3|0|NA|7", null, "0", "0 1")]
    [InlineData("5 mg|10 mg|20 mg", "10", null, "1 2")]
    [InlineData("<0.5|0.5|2", "0.5", null, "1 2")]
    [InlineData("31/12/2019|01/01/2020|31/12/2020 23:30|01/01/2021|", "2020-01-01", "2020-12-31", "1 2")]
    public void A_range_includes_its_ends_and_no_blank(string cells, string? min, string? max, string kept) =>
        Assert.Equal(kept, Kept(cells, Range(min, max)));

    [Theory]
    [InlineData("north|south", "north suoth", "value 2 of its list is in no row of the column. A level is spelt much")]
    [InlineData("north|south", "west", "its value is in no row of the column. Write it as the data does")]
    [InlineData("17|18", ">17", "its value is in no row of the column. The column holds numbers. For a range")]
    [InlineData("AA|Aa", "aa", "its value fits several levels of the column.")]
    public void A_level_that_the_column_lacks_is_refused_and_none_is_named(string cells, string levels, string problem)
    {
        var message = Refused(cells, new RowTest("x", levels.Split(' ')));

        Assert.StartsWith(Subject + problem, message);
        Assert.DoesNotMatch("north|south|suoth|west|17|AA", message);
    }

    [Theory]
    [InlineData("low|high", "1", "min and max need numbers or dates, and the column holds text.")]
    [InlineData("2020-01-01|2021-01-01", "2020", "the column holds dates, so write min and max like 2024-02-01.")]
    [InlineData("2020|2021", "2020-01-01", "the column holds no dates, so write min and max as numbers.")]
    [InlineData("<0.5|1|2", "0.2", "an end lies beyond a detection limit")]
    [InlineData("1|2", "3", "no row passes it, so nothing is left to analyse.")]
    public void A_range_that_cannot_be_applied_is_refused(string cells, string min, string problem) =>
        Assert.StartsWith(Subject + problem, Refused(cells, Range(min, null)));

    [Fact]
    public void A_row_counts_under_the_first_test_that_it_fails_and_the_test_that_leaves_none_is_named()
    {
        var late = new RowTest("row", null, new RangeEnd(2));
        using var table = Open(Column("a|b|a|b|b"), new RowChoice([late, new RowTest("x", ["a"])]));

        Assert.Equal([2, 2], table.Chosen.Failed);
        Assert.StartsWith(
            Subject + "none of the rows that pass the tests before it",
            Refused("a|b|b", late, new RowTest("x", ["a"]))
        );
    }

    [Fact]
    public void A_code_that_counts_as_written_is_not_found_by_its_number()
    {
        var choice = new RowChoice([new RowTest("x", ["250.0"])]);
        var asText = new ReadOptions { AsText = ["x"] };
        using var table = Open(Column("250.00|250.0|250"), choice, asText);

        Assert.Equal("1", Show(table));
        Assert.Throws<InputException>(() => Open(Column("250.00|251"), choice, asText));
    }

    [Fact]
    public void Likely_slips_get_a_notice()
    {
        var ages = string.Join('|', Enumerable.Range(18, 40));
        string Notice(string cells, RowTest test)
        {
            using var table = Open(Column(cells), new RowChoice([test]));
            return Assert.Single(table.Chosen.Notices);
        }

        Assert.Contains("and none between", Notice(ages, new RowTest("x", ["20", "50"])));
        Assert.Contains("often holds 999", Notice(ages + "|999|999|999", Range("20", null)));
        Assert.Contains("only in case", Notice("M|m|F", new RowTest("x", ["M"])));
    }

    [Theory]
    [MemberData(nameof(WrittenFiles.Names), MemberType = typeof(WrittenFiles))]
    public void A_labelled_column_is_tested_by_label_by_code_or_by_a_range_of_codes(string name)
    {
        string Days(RowTest test)
        {
            using var table = Open(WrittenFiles.All[name], new RowChoice([test]), null, "seen");
            return Show(table);
        }

        var visits = name is ['1', '1', < '7', ..] ? StataBytes.Rows(113) : Visit.All;
        var expected = string.Join(' ', visits.Where(row => row.Arm == 2).Select(row => row.Seen - 3653));
        var isLabelled = Path.GetExtension(name) is ".dta" or ".sav";
        Assert.Equal(expected, Days(new RowTest("arm", [isLabelled ? "new" : "2"])));
        Assert.Equal(expected, Days(new RowTest("arm", ["2"])));
        Assert.Equal(expected, Days(new RowTest("arm", null, new RangeEnd(2))));
    }

    [Fact]
    public void Every_form_of_a_file_gives_the_same_rows_and_the_columns_that_its_header_decides()
    {
        var options = new ReadOptions { Missing = ["-99"] };
        var choice = new RowChoice([
            new RowTest("smoker", ["false"]),
            new RowTest("entered", null, Max: RangeEnd.OfDate("2019-03-01")),
        ]);
        ColumnRequest[] Matching(IReadOnlyList<string> header) =>
            [
                .. header
                    .Where(name => NamePattern.Matches("a?e*", name))
                    .Select(name => new ColumnRequest(name, ColumnReading.Automatic)),
            ];

        Assert.All(Cohort.Forms, form =>
        {
            File.WriteAllBytes(_folder["data"], form.Value());
            var request = new TableRequest(["arm", "cost", "a?e*"], Matching, choice);
            using var table = TableReader.Read(_folder["data"], options, request, CancellationToken.None);
            Assert.Equal("43 _ 53 63", Show(table));
        });
    }

    [Fact]
    public void Cells_of_rows_that_are_left_out_decide_nothing()
    {
        const string Text = "x,v\nout,refused\nin,1\nout,-99\nout,<0.5\nin,\nin,-99\nout,\n";
        var options = new ReadOptions { Missing = ["-99", "<0.5"] };
        using var table = Open(Text, new RowChoice([new RowTest("x", ["in"])]), options, "v");

        Assert.Equal("1 _ _", Show(table));
        Assert.Equal(1, table.Columns[0].Blanks);
        Assert.False(table.Columns[0].HasBlankedLimit);
        Assert.Equal("line 7", table.Locate(2));
    }

    [Fact]
    public void Texts_as_long_as_a_tag_survive_being_repeated()
    {
        string[] texts = [.. Enumerable.Range(249, 8).Select(length => new string('a', length))];
        var file = "v,n\n" + string.Concat(texts.Select(text => $"{text},2\n"));
        using var table = Open(file, new RowChoice([], "n"), null, "v");

        Assert.Equal(texts.SelectMany(text => new[] { text, text }), Reading.Cells(table.Columns[0]));
    }

    [Fact]
    public void Frequencies_repeat_rows_and_a_fault_keeps_its_line()
    {
        var choice = new RowChoice([new RowTest("x", ["in"])], "n");
        const string Text = "x,n,v\nin,2,5\nout,bad,6\nin,0,bad\nin,3,7\n";
        using var table = Open(Text, choice, null, "v");

        Assert.Equal("5 5 7 7 7", Show(table));
        Assert.Equal(1, table.Chosen.WithoutCount);
        Assert.StartsWith(
            "data, line 6, column 'v': this cell is not a number",
            Assert.Throws<InputException>(() => Open(Text + "in,1,bad\n", choice, null, "v")).Message
        );
    }

    [Theory]
    [InlineData("2|1.5", "data, line 3, column 'x': this frequency is not a whole number.")]
    [InlineData("2|-1", "data, line 3, column 'x': this frequency is negative.")]
    [InlineData("NA|1", "data, line 2, column 'x': this frequency is missing.")]
    [InlineData("0|0", "The frequencies in column 'x' are all 0")]
    [InlineData("50000000|1", "The frequencies in column 'x' add up to more than 50,000,000 people")]
    [InlineData("1e300|1", "The frequencies in column 'x' add up to more than 50,000,000 people")]
    public void A_frequency_that_counts_nobody_is_refused(string cells, string message) =>
        Assert.StartsWith(
            message,
            Assert.Throws<InputException>(() => Open(Column(cells), new RowChoice([], "x"))).Message
        );

    [Fact]
    public void A_process_with_little_memory_refuses_many_people_in_few_rows()
    {
        var choice = new RowChoice([], "x", MostRows: 100);
        using var table = Open(Column("60|40"), choice);

        Assert.Equal(100, table.Rows);
        Assert.Throws<InsufficientMemoryException>(() => Open(Column("60|41"), choice));
    }

    private static RowTest Range(string? min, string? max)
    {
        static RangeEnd? End(string? text) =>
            text is null ? null : RangeEnd.OfDate(text) ?? new RangeEnd(Values.NumberParser.Typed(text)!.Value);

        return new RowTest("x", null, End(min), End(max));
    }

    private string Kept(string cells, params RowTest[] tests)
    {
        using var table = Open(Column(cells), new RowChoice(tests));
        return Show(table);
    }

    private string Refused(string cells, params RowTest[] tests) =>
        Assert.Throws<InputException>(() => Kept(cells, tests)).Message;

    private Table Open(string text, RowChoice choice, ReadOptions? options = null, string column = "row") =>
        Open(Encoding.UTF8.GetBytes(text), choice, options, column);

    private Table Open(byte[] bytes, RowChoice choice, ReadOptions? options, string column)
    {
        File.WriteAllBytes(_folder["data"], bytes);
        var request = new TableRequest([column], _ => [new ColumnRequest(column, ColumnReading.Automatic)], choice);
        return TableReader.Read(_folder["data"], options ?? new ReadOptions(), request, CancellationToken.None);
    }
}
