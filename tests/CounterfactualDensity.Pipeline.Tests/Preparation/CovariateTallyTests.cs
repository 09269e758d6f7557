using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Preparation;
using Xunit.Abstractions;

namespace CounterfactualDensity.Pipeline.Tests.Preparation;

public sealed class CovariateTallyTests(ITestOutputHelper output)
{
    [Fact]
    public void Means_and_deviations_are_those_of_the_rows_even_far_from_zero()
    {
        var random = new RandomStream(3, "tally");
        double[] small = [.. Enumerable.Range(0, 3000).Select(row => row % 7 == 0 ? double.NaN : random.NextNormal())];
        var values = Array.ConvertAll(small, value => 1e9 + value);
        byte[] arm = [.. values.Select((_, row) => (byte)(row % 3))];
        var weights = Array.ConvertAll(values, _ => 0.1 + random.NextUniform());

        var column = Described(values, arm, 3, weights);

        var rows = Gather.Where(values.Length, row => arm[row] == 2 && row % 7 != 0);
        var total = rows.Sum(row => weights[row]);
        var mean = rows.Sum(row => weights[row] * small[row]) / total;
        var variance = rows.Sum(row => weights[row] * Math.Pow(small[row] - mean, 2)) / total;
        Assert.Equal(1e9 + mean, column.Moments!.Means[2], 1e-5);
        Assert.Equal(Math.Sqrt(variance * rows.Length / (rows.Length - 1)), column.Moments.Deviations[2], 1e-6);
        Assert.Equal(1000 - rows.Length, column.Blank.Rows[2]);
        Assert.False(column.Moments.IsBinningExact);
    }

    /// <summary>The errors are in standard deviations. docs/studies.md has them.</summary>
    [Theory]
    [InlineData("scores", 500, 1e-6)]
    [InlineData("normal", 500, 0.15)]
    [InlineData("normal", 5_000, 0.01)]
    [InlineData("normal", 50_000, 0.005)]
    [InlineData("log-normal", 500, 0.15)]
    [InlineData("log-normal", 5_000, 0.05)]
    [InlineData("log-normal", 50_000, 0.1)]
    public void A_weighted_mean_from_bins_is_near_that_of_the_rows(string shape, int rows, double bound)
    {
        double[] errors = [.. Enumerable.Range(1, 50).Select(seed => LargerError(shape, rows, seed)).Order()];

        output.WriteLine($"{shape}, {rows}: median {errors[25]:G2}, largest {errors[^1]:G2}");
        Assert.InRange(errors[^1], 0, bound);
    }

    private static CovariateByArm Described(double[] values, byte[] arm, int arms, double[]? weights) =>
        new CovariateTally(
            new ColumnValues(values),
            Binning.OfNumbers(values),
            arm,
            [.. Enumerable.Range(0, arms).Select(own => arm.AsSpan().Count((byte)own))],
            weights
        ).Describe(ColumnType.Number, []);

    // One standard deviation of the normal behind the covariate multiplies the odds of treatment by e.
    private static double LargerError(string shape, int rows, int seed)
    {
        var random = new RandomStream(seed, "weighted mean");
        double[] normal = [.. Enumerable.Range(0, rows).Select(_ => random.NextNormal())];
        var values = Array.ConvertAll(normal, z => shape switch
            {
                "scores" => Math.Round(2 * z),
                "normal" => z,
                _ => Math.Exp(z),
            });
        var propensity = Array.ConvertAll(normal, z => 1 / (1 + Math.Exp(-z)));
        var arm = Array.ConvertAll(propensity, chance => (byte)(random.NextUniform() < chance ? 1 : 0));
        var moments = Described(values, arm, 2, null).Moments!;
        var binned = Binning.OfNumbers(values).Dense();

        double Error(int own)
        {
            var members = Gather.Where(arm, (byte)own);
            double Weight(int row) => 1 / (own == 1 ? propensity[row] : 1 - propensity[row]);
            double Mean(Func<int, double> value) => members.Sum(row => Weight(row) * value(row)) / members.Sum(Weight);

            var fromBins = moments.MeanAt(own, Mean(row => binned.Bins.Values[binned.Codes[row]]));
            return Math.Abs(fromBins - Mean(row => values[row]));
        }

        return Math.Max(Error(0), Error(1)) / Math.Sqrt(moments.Deviations.Average(deviation => deviation * deviation));
    }
}
