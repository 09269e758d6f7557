using CounterfactualDensity.Data.Tables;
using CounterfactualDensity.Data.Tests.Samples;
using static CounterfactualDensity.Data.Tests.Reading;

namespace CounterfactualDensity.Data.Tests;

public sealed class WorkbookTests
{
    private static readonly byte[] TwoRows = Merged(
        "A1:F1 A2:A3 B2:C2 D2:E2",
        ["Registry extract"],
        ["arm", "Baseline", null, "Follow-up", null, "weight"],
        [null, "sbp", "age", "sbp", "bmi"],
        ["x", 1, 2, 3, 4, 5],
        ["y", 6, 7, 8, 9, 10]
    );

    [Theory]
    [InlineData("arm,age,bmi,weight", null, "x y | 2 7 | 4 9 | 5 10")]
    [InlineData("arm", null, "x y")]
    [InlineData("Baseline sbp,Follow-up sbp", null, "1 6 | 3 8")]
    [InlineData("arm,age", 2, "x y | 2 7")]
    [InlineData("arm,age", 3, "x y | 2 7")]
    public void A_header_of_two_rows_is_read(string columns, int? headerLine, string expected) =>
        Assert.Equal(expected, Show(TwoRows, columns, new ReadOptions { HeaderLine = headerLine }));

    [Fact]
    public void A_survey_finds_a_header_of_two_rows()
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder["data"], TwoRows);
        using var table = TableReader.Survey(folder["data"], new ReadOptions(), out _, CancellationToken.None);
        Assert.Equal(
            ["arm", "Baseline sbp", "age", "Follow-up sbp", "bmi", "weight"],
            table.Columns.Select(column => column.Name)
        );
        Assert.Equal(2, table.Rows);
    }

    [Fact]
    public void A_heading_or_a_name_that_two_columns_share_is_not_a_column()
    {
        Assert.Contains("no column 'sbp'", Refusal(TwoRows, "arm,sbp"));
        Assert.Contains("row 3, column 'Baseline'", Refusal(TwoRows, "Baseline:n"));
    }

    [Fact]
    public void A_note_merged_down_beside_the_header_takes_no_row()
    {
        var bytes = Merged("C1:C2", ["a", "b", "A note"], ["x", "p"], ["y", "q"]);
        Assert.Equal("x y | p q", Show(bytes, "a,b"));
    }

    [Theory]
    [InlineData("<c r='B3'><f>1+1</f></c>")]
    [InlineData("<c r='B3'><f>1+1</f><v></v></c>")]
    [InlineData("<c r='B3' t='str'><f>1+1</f></c>")]
    [InlineData("<c r='A3'><v>1</v></c><c><f t='shared' si='0'/><v/></c>")]
    public void A_formula_without_a_value_stops_only_a_study_that_uses_it(string cells)
    {
        var bytes = Workbook.OfXml(("Notes", "<sheetData/>"), ("S", WithThirdRow(cells)));
        Assert.Matches("row 3, column 'b': this cell is a formula .* Open the workbook", Refusal(bytes, "a,b"));
        Assert.StartsWith("1", Show(bytes, "a"));
    }

    [Theory]
    [InlineData("<c r='B3'><f>1-1</f><v>0</v></c>", "2 0")]
    [InlineData("<c r='B3' t='str'><f>\"\"</f><v></v></c>", "2 _")]
    [InlineData("<c r='B3' t='str'><f>\"\"</f><v/></c>", "2 _")]
    [InlineData("<c r='B3' t='e'><f>1/0</f><v>#DIV/0!</v></c>", "2 _")]
    [InlineData("<c r='B3'/>", "2 _")]
    public void A_stored_value_counts_even_if_it_is_empty(string cell, string expected) =>
        Assert.Equal(expected, Show(Workbook.OfXml(("S", WithThirdRow("<c r='A3'><v>1</v></c>" + cell))), "b"));

    [Fact]
    public void Zeros_that_stand_in_for_values_are_not_read()
    {
        const string Zero = "<c r='B3'><f>1+1</f><v>0</v></c>";
        const string Pending = "<calcPr fullCalcOnLoad='1'/>";
        Assert.Contains("never computed", Refusal(Workbook.OfXml(Pending, "", ("S", WithThirdRow(Zero))), "b"));
        var computed = WithThirdRow("<c r='A3'><f>1+1</f><v>2</v></c>" + Zero);
        Assert.Equal("2 0", Show(Workbook.OfXml(Pending, "", ("S", computed)), "b"));
    }

    [Theory]
    [InlineData("h:mm:ss")]
    [InlineData("mm:ss.0")]
    [InlineData("[h]:mm")]
    [InlineData("[$-F400]h:mm:ss\\ AM/PM")]
    [InlineData("[Red]h:mm \"daily\"")]
    public void A_time_is_a_number_of_days(string format)
    {
        const string Days = "0 0.078125 1.5 59.5 61.25 400 -0.25 -2.25";
        Assert.Equal(Days, Show(Formatted("", format, Days), "a:n"));
        Assert.Equal(Days, Show(Formatted("<workbookPr date1904='1'/>", format, Days), "a:n"));
    }

    [Theory]
    [InlineData("h:mm", "43846.5", "18277.5")]
    [InlineData("yyyy-mm-dd h:mm", "367.5", "-25201.5")]
    public void A_date_with_a_time_stays_a_date(string format, string serial, string expected) =>
        Assert.Equal(expected, Show(Formatted("", format, serial), "a"));

    private static byte[] Formatted(string settings, string format, string values)
    {
        var rows = values.Split(' ').Select(value => $"<row><c s='2'><v>{value}</v></c></row>");
        var xml = $"<sheetData><row><c t='str'><v>a</v></c></row>{string.Concat(rows)}</sheetData>";
        return Workbook.OfXml(settings, format, ("S", xml));
    }

    private static string WithThirdRow(string cells) =>
        Workbook
            .SheetData([
                ["a", "b"],
                [1, 2],
            ])
            .Replace("</sheetData>", $"<row r='3'>{cells}</row></sheetData>", StringComparison.Ordinal);

    private static byte[] Merged(string ranges, params object?[][] rows)
    {
        var merges = string.Concat(ranges.Split(' ').Select(range => $"<mergeCell ref='{range}'/>"));
        return Workbook.OfXml(("S", $"{Workbook.SheetData(rows)}<mergeCells>{merges}</mergeCells>"));
    }
}
