using static CounterfactualDensity.Data.Tests.Reading;

namespace CounterfactualDensity.Data.Tests;

public sealed class DateTests
{
    [Theory]
    [InlineData(
        "2024-02-01|2024/2/1|01FEB2024|1 February 2024|Feb 1, 2024|01-Feb-2024",
        "19754 19754 19754 19754 19754 19754"
    )]
    [InlineData("01/02/2024|13/02/2024", "19754 19766")]
    [InlineData("01/02/2024|02/13/2024", "19724 19766")]
    [InlineData("1969-12-31||02.02.2024", "-1 _ 19755")]
    [InlineData(
        "2024-02-01 12:00|2024-02-01T06:00:00.000Z|2024-02-01T08:00:00+02:00|01FEB2024:18:00:00|Feb 1 2024 6:00 PM",
        "19754.5 19754.25 19754.25 19754.75 19754.75"
    )]
    public void Dates_are_days_since_1970(string cells, string expected) =>
        Assert.Equal(expected, Show(Column(cells), "x"));

    [Theory]
    [InlineData("01/02/2024|03/04/2024", "date_order: dmy or date_order: mdy")]
    [InlineData("13/02/2024|14/02/2024|02/13/2024", "line 4, column 'x': this date has the month first, unlike line 2")]
    [InlineData("13/02/24", "earliest_year")]
    [InlineData("2024-02-01|2023-02-29", "line 3, column 'x': the calendar has no such date")]
    [InlineData("2024-02-01|2024-02-02|unknown", "line 4, column 'x': this cell is not a date")]
    public void A_doubtful_date_is_refused(string cells, string expected) =>
        Assert.Contains(expected, Refusal(Column(cells), "x"));

    [Fact]
    public void Settings_resolve_the_order_and_the_century()
    {
        Assert.Equal("19754", Show(Column("01/02/2024"), "x", new ReadOptions { DateOrder = "dmy" }));
        Assert.Equal(
            "19724 -14610",
            Show(Column("01/02/24|1/1/30"), "x", new ReadOptions { DateOrder = "mdy", EarliestYear = 1930 })
        );
        Assert.Contains("unlike date_order", Refusal(Column("13/02/2024"), "x", new ReadOptions { DateOrder = "mdy" }));
    }

    [Fact]
    public void A_date_is_no_outcome() => Assert.Contains("not a number", Refusal(Column("2024-02-01"), "x:n"));
}
