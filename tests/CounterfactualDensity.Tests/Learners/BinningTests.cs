using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Tests.Learners;

public class BinningTests
{
    [Theory]
    [InlineData(300, 32)]
    [InlineData(100_000, 254)]
    public void Codes_rise_with_the_value_and_fill_evenly(int rows, int bins)
    {
        var random = new RandomStream(1, "values");
        var values = Enumerable
            .Range(0, rows)
            .Select(row => row % 10 == 0 ? double.NaN : Math.Exp(3 * random.NextNormal()))
            .ToArray();
        var column = Binning.OfNumbers(values);

        var codes = values.Zip(column.Dense().Codes).OrderBy(row => row.First).Select(row => row.Second).ToArray();
        Assert.Equal(codes.Order(), codes);
        Assert.Equal(values.Select(double.IsNaN), column.Dense().Codes.Select(code => code == ColumnBins.Missing));
        Assert.Equal(bins + 1, column.Bins.Count);
        Assert.All(column.Bins.Shares.Skip(1), share => Assert.InRange(share * bins / 0.9, 0.7, 1.3));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(9, 1)]
    [InlineData(1, 1e-320)]
    [InlineData(1, 3e307)]
    public void A_column_gets_the_codes_that_a_search_for_each_value_gives(int power, double scale)
    {
        var random = new RandomStream(1, "codes");
        foreach (var distinct in new[] { 1, 2, 3, 40, 5000 })
        {
            var pool = Array.ConvertAll(new double[distinct], _ => scale * Math.Pow(random.NextNormal(), power));
            double[] values = [.. pool, .. pool.Select(Math.BitIncrement), double.MinValue, double.MaxValue];
            var edges = Binning.EdgesOf([.. pool, .. pool]);

            Assert.Equal([.. values.Select(edges.CodeOf), ColumnBins.Missing], edges.CodesOf([.. values, double.NaN]));
        }
    }

    [Fact]
    public void Sorting_by_bits_is_sorting()
    {
        var random = new RandomStream(1, "sort");
        var any = Enumerable.Range(0, 9000).Select(_ => BitConverter.UInt64BitsToDouble(random.NextBits()));
        var near = Enumerable.Range(-500, 1000).Select(step => 1 + step % 300 * 1e-15);
        double[] values = [.. any.Where(double.IsFinite), .. near, 0, double.NegativeInfinity, -double.Epsilon];
        double[] expected = [.. values.Order()];

        RadixSort.Sort(values);

        Assert.Equal(expected, values);
    }

    [Fact]
    public void A_heap_takes_one_bin_and_leaves_the_others_to_the_rest()
    {
        var column = Binning.OfNumbers([.. Enumerable.Range(0, 1000).Select(row => row < 800 ? 0.0 : row)]);
        Assert.Equal(0.8f, column.Bins.Shares[1]);
        Assert.Equal(33, column.Bins.Count);
    }

    [Fact]
    public void A_flag_set_only_in_late_rows_keeps_its_bin()
    {
        var values = new double[100_000];
        values[^1] = 1;
        Assert.Equal([1, 2], Binning.OfNumbers(values).Dense().Codes[^2..]);
    }

    [Fact]
    public void Extreme_values_leave_the_bins_finite() =>
        Assert.All(
            Binning.OfNumbers([double.MinValue, -1, 0, 1, double.MaxValue, double.PositiveInfinity]).Bins.Values,
            value => Assert.True(float.IsFinite(value))
        );

    [Fact]
    public void Constant_and_blank_columns_do_not_vary()
    {
        Assert.False(Binning.OfNumbers([3, 3, 3]).Bins.Varies);
        Assert.False(Binning.OfNumbers([double.NaN, double.NaN]).Bins.Varies);
        Assert.False(Binning.OfCategories([double.NaN, double.NaN], 0).Bins.Varies);
        Assert.True(Binning.OfNumbers([3, double.NaN]).Bins.Varies);
    }

    [Fact]
    public void Every_level_of_two_rows_has_a_code_and_codes_ignore_how_levels_are_numbered()
    {
        double[] levels = [.. Enumerable.Range(0, 6000).Select(row => (double)(row < 5000 ? row % 2500 : row))];
        var column = Binning.OfCategories(levels, 6000);

        Assert.Equal(2502, column.Bins.Count);
        Assert.Equal(Enumerable.Range(1, 2500), column.AllCodes()[..2500]);
        Assert.All(column.AllCodes()[5000..], code => Assert.Equal(2501, code));
        Assert.Equal(
            column.AllCodes(),
            Binning.OfCategories([.. levels.Select(level => 5999 - level)], 6000).AllCodes()
        );
    }

    [Fact]
    public void Bins_survive_storage_and_another_format_is_refused()
    {
        var bins = Binning.OfNumbers([1, 5, double.NaN, 9]).Bins;
        Assert.Equivalent(bins, Cohort.RoundTrip(bins.Write, ColumnBins.Read), strict: true);
        Assert.Throws<InvalidDataException>(() => Cohort.RoundTrip(writer => writer.Write((byte)99), ColumnBins.Read));
    }
}
