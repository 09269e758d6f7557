using CounterfactualDensity.Simulation;

namespace CounterfactualDensity.Tests.Library;

public class CounterfactualFitTests
{
    private static readonly SimulatedRows Rows = SimulationDesign.Skewed.Sample(600, 1, 4);
    private static readonly int[] Arm = [.. Rows.Arm.Select(arm => (int)arm)];

    [Fact]
    public void Labels_threads_the_scale_of_weights_and_rows_without_weight_change_nothing()
    {
        var plain = CounterfactualFit.Run(
            Rows.Covariates,
            Arm,
            Rows.Y,
            new FitOptions { Weights = [.. Arm.Select(_ => 1.0)], Threads = 1 }
        );
        var other = CounterfactualFit.Run(
            [.. Rows.Covariates.Select(column => (double[])[9, .. column])],
            [7, .. Arm.Select(arm => 20 * arm - 5)],
            [-1e9, .. Rows.Y],
            new FitOptions { Weights = [0, .. Arm.Select(_ => 1e6)], Threads = 3 }
        );
        Assert.Equal(plain.MeanDifference(1, 0), other.MeanDifference(15, -5));
        Assert.Equal(plain.Distance(0, 1, DistanceKind.Hellinger), other.Distance(-5, 15, DistanceKind.Hellinger));
    }

    [Fact]
    public void Frequencies_give_the_result_of_the_rows_written_out()
    {
        int[] counts = [.. Arm.Select((_, row) => row % 3)];
        T[] WrittenOut<T>(IEnumerable<T> column) =>
            [.. column.Zip(counts, Enumerable.Repeat).SelectMany(copies => copies)];

        var counted = CounterfactualFit.Run(Rows.Covariates, Arm, Rows.Y, new FitOptions { Frequencies = counts });
        var written = CounterfactualFit.Run(
            [.. Rows.Covariates.Select(WrittenOut)],
            WrittenOut(Arm),
            WrittenOut(Rows.Y)
        );

        Assert.Equal(written.MeanDifference(1, 0), counted.MeanDifference(1, 0));
    }

    [Theory]
    [InlineData(599, 1)]
    [InlineData(600, -1)]
    [InlineData(600, int.MaxValue)]
    public void Frequencies_that_count_no_rows_are_refused(int rows, int each)
    {
        var options = new FitOptions { Frequencies = [.. Enumerable.Repeat(each, rows)] };

        Assert.StartsWith(
            "Frequencies need a count of 0 or more for each row, and at most 50,000,000 in all.",
            Assert.Throws<ArgumentException>(() => CounterfactualFit.Run(Rows.Covariates, Arm, Rows.Y, options)).Message
        );
    }

    [Fact]
    public void The_density_and_the_atom_of_a_skewed_outcome_add_to_one()
    {
        var fit = CounterfactualFit.Run(Rows.Covariates, Arm, [.. Rows.Y.Select((y, row) => row % 4 == 0 ? 0 : y * y)]);
        var ys = Enumerable
            .Range(0, 400)
            .Select(step => fit.Range.Low * Math.Pow(fit.Range.High / fit.Range.Low, step / 400.0))
            .ToArray();
        var mass = ys.Zip(ys.Skip(1), (left, right) => (right - left) * fit.Density(1, (left + right) / 2).Value).Sum();
        Assert.Equal([0], fit.Atoms);
        Assert.Equal(0.25, fit.AtomProbability(1, 0).Value, 0.08);
        Assert.Equal(1, mass + fit.AtomProbability(1, 0).Value, 0.01);
        Assert.Equal(0, fit.Quantile(1, 0.1).Value);
        Assert.Throws<ArgumentOutOfRangeException>(() => fit.Density(1, -1));
        Assert.Throws<ArgumentOutOfRangeException>(() => fit.Quantile(1, 90));
        Assert.Throws<ArgumentException>(() => fit.AtomProbability(1, 2));
        Assert.Throws<ArgumentException>(() => fit.MeanDifference(1, 1));
        Assert.Contains(
            "Its values are 0, 1",
            Assert.Throws<ArgumentException>(() => fit.Mean(2)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Copies_in_one_cluster_do_not_narrow_an_interval()
    {
        int[] source = [.. Enumerable.Range(0, 900).Select(row => row % 300)];
        double[] y = [.. source.Select(row => Math.Log(Rows.Y[row]))];
        var copied = Fit(900, [.. source.Select(row => 1000 - 7 * row)]);
        var single = Fit(300, null);
        Assert.InRange(copied.Mean(0).StandardError / single.Mean(0).StandardError, 0.85, 1.15);

        CounterfactualFit Fit(int rows, int[]? clusters) =>
            CounterfactualFit.Run(
                [],
                [.. source[..rows].Select(row => Arm[row])],
                y[..rows],
                new FitOptions { Clusters = clusters }
            );
    }

    [Fact]
    public void Poor_overlap_reaches_the_estimate_and_a_binary_outcome_has_no_density()
    {
        int[] arm = [.. Arm.Select((own, row) => Rows.Covariates[0][row] < 0 ? 0 : own)];
        var fit = CounterfactualFit.Run(Rows.Covariates, arm, [.. Rows.Y.Select(y => y > 1000 ? 1.0 : 0)]);
        Assert.Contains("Overlap", fit.MeanDifference(1, 0).Caution, StringComparison.Ordinal);
        Assert.Equal(fit.Mean(0).Value, fit.AtomProbability(0, 1).Value, fit.Mean(0).StandardError);
        Assert.Throws<InvalidOperationException>(() => fit.Distance(1, 0));
    }

    [Fact]
    public void Bad_arguments_are_refused_with_their_cause()
    {
        Refused("by column", () => CounterfactualFit.Run(
                [
                    [1, 2],
                ],
                Arm,
                Rows.Y
            ));
        Refused("infinite", () => CounterfactualFit.Run(
                [
                    [.. Rows.Y.Select(y => y / 0)],
                ],
                Arm,
                Rows.Y
            ));
        Refused("one value for each row", () => CounterfactualFit.Run([], Arm, Rows.Y[1..]));
        Refused("from 2 to", () => CounterfactualFit.Run([], new int[Arm.Length], Rows.Y));
        Refused("Arm 1 needs at least", () =>
            CounterfactualFit.Run([], Arm, [.. Rows.Y.Select((y, row) => Arm[row] == 1 ? double.NaN : y)])
        );
        Refused("constant", () => CounterfactualFit.Run([], Arm, new double[Arm.Length]));
        Refused("not negative", () =>
            CounterfactualFit.Run([], Arm, Rows.Y, new FitOptions { Weights = Rows.Covariates[0] })
        );
        Refused("clusters", () => CounterfactualFit.Run([], Arm, Rows.Y, new FitOptions { Clusters = Arm }));
        Refused("Level", () => CounterfactualFit.Run([], Arm, Rows.Y, new FitOptions { Level = 95 }));

        static void Refused(string cause, Func<CounterfactualFit> run) =>
            Assert.Contains(cause, Assert.ThrowsAny<ArgumentException>(run).Message, StringComparison.Ordinal);
    }
}
