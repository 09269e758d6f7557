using CounterfactualDensity.Data.Columns;
using static CounterfactualDensity.Data.Tests.Reading;

namespace CounterfactualDensity.Data.Tests;

/// <summary>Text that is really a date, a duration, a measurement or an answer.</summary>
public class QuantityTests
{
    private const double March22 = 18_343;

    [Theory]
    [InlineData("Sunday, March 22, 2020", 0)]
    [InlineData("Sun 22 Mar 2020", 0)]
    [InlineData("March 22nd, 2020", 0)]
    [InlineData("the 22nd of March 2020", 0)]
    [InlineData("Sonntag, 22. März 2020", 0)]
    [InlineData("So., 22.03.2020", 0)]
    [InlineData("22. Mrz 2020", 0)]
    [InlineData("dimanche 22 mars 2020", 0)]
    [InlineData("mar. 24 mars 2020", 48)]
    [InlineData("22 fe\u0301vr. 2020", -29 * 24)]
    [InlineData("1er août 2020", 132 * 24)]
    [InlineData("domingo, 22 de marzo de 2020", 0)]
    [InlineData("22 de março de 2020", 0)]
    [InlineData("22-mag-2020", 61 * 24)]
    [InlineData("22 maart 2020", 0)]
    [InlineData("22OKT2020", 214 * 24)]
    [InlineData("2020年3月22日", 0)]
    [InlineData("2020-03-22 06:00:00 CET", 6)]
    [InlineData("2020-03-22 06:00:00 +0100 CET", 5)]
    [InlineData("2020-03-22 06:00:00 Europe/Oslo", 6)]
    [InlineData("2020-03-22T06:00:00+01:00[Europe/Oslo]", 5)]
    [InlineData("2020-03-22 06:00:00,000", 6)]
    [InlineData("2020-03-22-06.00.00.000000", 6)]
    [InlineData("22-MAR-2020 06.00.00.000000000 PM", 18)]
    [InlineData("Mar 22 2020  6:00:00:000PM", 18)]
    [InlineData("Sun Mar 22 06:00:00 EST 2020", 6)]
    [InlineData("Sun, 22 Mar 2020 06:00:00 GMT", 6)]
    [InlineData("Sun Mar 22 2020 06:00:00 GMT+0100 (Central European Standard Time)", 5)]
    [InlineData("March 22, 2020 at 6:00\u202Fp.m.", 18)]
    public void A_date_is_read_in_any_long_form(string text, int hours) =>
        Assert.Equal(March22 + hours / 24.0, Values(text, ColumnReading.Automatic, ColumnType.Date)[0], 1e-9);

    [Theory]
    [InlineData("22 jui 2020")]
    [InlineData("Ward 22 March 2020")]
    [InlineData("12 34 5678")]
    [InlineData("March 2020 to May 2021")]
    [InlineData("C50.1 and C50.9")]
    [InlineData("22 \u0301 March 2020")]
    public void Other_text_with_digits_is_no_date(string text) =>
        Assert.Equal([0], Values(text, ColumnReading.Automatic, ColumnType.Category));

    [Theory]
    [InlineData("13:30|0:45", new[] { 13.5, 0.75 })]
    [InlineData("1:30:00 PM|12:15 am|36:15:00|-1:30:00", new[] { 13.5, 0.25, 36.25, -1.5 })]
    [InlineData("2 days 03:00:00|1 day, 0:30:00|-1 days +23:00:00", new[] { 51, 24.5, -1 })]
    [InlineData("1h 30m|45 min|PT2H30M|P1DT1H|2d 1h", new[] { 1.5, 0.75, 2.5, 25, 49 })]
    public void Times_and_durations_are_days(string cells, double[] hours) =>
        Assert.All(Values(cells, ColumnReading.Outcome).Zip(hours), pair =>
            Assert.Equal(pair.Second / 24, pair.First, 1e-12)
        );

    [Theory]
    [InlineData("Yes|no|YES||1", new[] { 1, 0, 1, double.NaN, 1 })]
    [InlineData("Sí|No|Ja|Nein|T|F|positive|negative", new double[] { 1, 0, 1, 0, 1, 0, 1, 0 })]
    [InlineData("<0.5|0.7|≤ 0.5|>=90|> 90|12", new[] { 0.5, 0.7, 0.5, 90, 90, 12 })]
    [InlineData("<0,5 mg/L|0,75 mg/L|2 mg/l", new[] { 0.5, 0.75, 2 })]
    [InlineData("1 year|2 years|3 years", new double[] { 1, 2, 3 })]
    [InlineData(">60 mL/min/1.73m2|45 mL/min/1.73m2", new double[] { 60, 45 })]
    [InlineData("70|80 kg|75kg|85|60 KG|72", new double[] { 70, 80, 75, 85, 60, 72 })]
    public void An_outcome_may_be_in_words_or_have_limits_or_a_unit(string cells, double[] expected) =>
        Assert.Equal(expected, Values(cells, ColumnReading.Outcome));

    [Fact]
    public void A_code_for_missing_does_not_blank_a_limit_of_the_same_number() =>
        Assert.Equal("5 _ _ 999", Show(Column("5|999|999.0|>999"), "x:o", new ReadOptions { Missing = ["999"] }));

    [Fact]
    public void In_a_covariate_a_value_beyond_a_limit_ranks_beyond_one_at_the_limit()
    {
        var values = Values("<-2|-2|<0|0|0.5|90|>90", ColumnReading.Automatic);
        Assert.Equal(values.Distinct().Order(), values);
    }

    [Theory]
    [InlineData("59:30|1:02:03", "minutes and seconds")]
    [InlineData(
        "1.5|2.5|<LOD|<0.5",
        "line 4, column 'x': this value is beyond a detection limit, so it is not missing"
    )]
    [InlineData("1.5|<0.5|2.5|refused", "line 5, column 'x': this cell is not a number")]
    [InlineData("45|62|6 months|71|9 months|38", "those without one may be in another")]
    [InlineData("none|mild|severe", "levels: [none, mild, severe]")]
    [InlineData("10d|3m", "in words")]
    [InlineData("1:10|1:20|1:40", "in words")]
    [InlineData("3|5|7|3 months|5 months|7 months", "those without one may be in another")]
    [InlineData("70|71 per wife|72", "line 3, column 'x': this cell is not a number")]
    public void What_has_two_readings_is_refused(string cells, string problem) =>
        Assert.Contains(problem, Assert.Throws<InputException>(() => Values(cells, ColumnReading.Outcome)).Message);

    [Fact]
    public void A_covariate_in_two_units_is_refused_and_a_few_doses_stay_levels()
    {
        var weights = Enumerable.Range(50, 60).Select(weight => $"{weight} {(weight % 2 == 0 ? "kg" : "lb")}");

        Assert.Contains("not by the same known one", Refusal(Column(string.Join('|', weights)), "x"));
        Assert.Equal("5 mg 10 mg 5 mg", Show(Column("5 mg|10 mg|5 mg"), "x"));
        Assert.Equal("<50 >=50", Show(Column("<50|>=50"), "x"));
    }

    [Fact]
    public void Ordered_levels_count_from_zero_and_any_other_word_is_refused()
    {
        string[] levels = ["none", "mild", "severe"];

        Assert.Equal([2, 0, double.NaN, 1], Values("Severe|none||mild", ColumnReading.Outcome, levels: levels));
        var refusal = Assert.Throws<InputException>(() =>
            Values("none|moderate", ColumnReading.Outcome, levels: levels)
        );
        Assert.Contains("line 3, column 'x': this cell is none of the outcome's levels", refusal.Message);
    }

    private static double[] Values(
        string cells,
        ColumnReading reading,
        ColumnType type = ColumnType.Number,
        string[]? levels = null
    )
    {
        using var folder = new TempFolder();
        var path = folder.Write("data.csv", Column(cells));
        using var table = Tables.TableReader.Read(
            path,
            new ReadOptions(),
            [new("x", reading, levels)],
            CancellationToken.None
        );
        Assert.Equal(type, table.Columns[0].Type);
        return table.Columns[0].Load();
    }
}
