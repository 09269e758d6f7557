using System.Runtime.Intrinsics;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace CounterfactualDensity.Tests.Learners;

/// <summary>The ridge's routines against slow, obvious twins.</summary>
public class RidgeTests
{
    private const int Rows = 600;

    private readonly RandomStream _random = new(1, "ridge");

    [Fact]
    public void Conjugate_gradients_match_the_normal_equations()
    {
        BinnedColumn[] columns =
        [
            Binning.OfNumbers(Draw(() => _random.NextUniform() < 0.1 ? double.NaN : _random.NextNormal())),
            Binning.OfNumbers(Draw(() => _random.NextUniform() < 0.05 ? 1 : 0)),
            Binning.OfCategories(Draw(() => _random.NextIndex(7)), 7),
            Binning.OfCategories(Draw(() => _random.NextUniform() < 0.85 ? 0 : _random.NextIndex(4)), 4),
        ];
        var arm = Array.ConvertAll(Draw(() => _random.NextIndex(2)), own => (byte)own);
        var sample = Sample.Of(
            new RowSet(columns, arm, 2, Draw(() => 0.5 + _random.NextUniform()), null),
            new float[Rows]
        );
        var design = new RidgeDesign(columns, [2, 0, 0, 0]);
        var y = Draw(_random.NextNormal);
        var targets = Array.ConvertAll(y, own => Vector256<float>.Zero.WithElement(3, (float)own));
        var solver = new RidgeSolver(sample, design);
        var information = design.Information(columns, sample.Weight);
        var solution = solver.Solve(targets, information, Array.ConvertAll(information, _ => 5f));

        double[][] terms = [.. columns.SelectMany((column, index) => Terms(column, index == 0 ? 2 : 0))];
        double[][] arms = [.. Enumerable.Range(0, 2).Select(own => Array.ConvertAll(arm, row => row == own ? 1.0 : 0))];
        var x = Matrix<double>.Build.DenseOfColumnArrays([.. terms, .. arms]);
        var weighted = x.Transpose().MapIndexed((_, row, value) => value * sample.Weight[row]);
        var penalty = Matrix<double>.Build.DenseDiagonal(x.ColumnCount, x.ColumnCount, term =>
            term < terms.Length ? 5 : 0
        );
        var exact = (weighted * x + penalty).Solve(weighted * Vector<double>.Build.Dense(y));

        Assert.Equal(exact.Take(terms.Length), solution.Select(lanes => (double)lanes[3]), (left, right) =>
            Math.Abs(left - right) < 0.01
        );
        Assert.InRange(exact.AbsoluteMaximum(), 0.1, 1);
        Assert.All(solution, lanes => Assert.Equal(0, lanes[0]));
    }

    [Fact]
    public void Out_of_bag_means_use_only_the_trees_that_did_not_draw_the_row()
    {
        var cohort = Cohort.Confounded(Rows);
        var columns = ForestColumn.Of(cohort.Rows);
        var statistics = cohort.Y.Select(y => SplitSearch.Statistics([(float)y, 0, 0, 0, 0, 0], 1)).ToArray();
        var forest = new Forest(new TreeGrower(columns, 0, statistics, null, 1, 1).Grow(64));
        var values = Array.ConvertAll(cohort.Y, y => Vector256.Create((float)y));
        var members = Array.ConvertAll(cohort.All, row => row % 2 == 0 ? row : -1);
        var means = OutOfBag.Means(forest, values, Array.ConvertAll(values, _ => 1f), columns, members);

        var rowsOfLeaf = new int[forest.Leaves][];
        forest.ForEachLeaf((leaf, rows) => rowsOfLeaf[leaf] = rows.ToArray());
        var leaves = new int[64 * Rows];
        forest.FindLeaves(columns, 0, Rows, leaves);
        Assert.All(cohort.All, row =>
        {
            var used = leaves[(64 * row)..(64 * row + 64)]
                .Select(leaf => rowsOfLeaf[leaf])
                .Where(rows => !rows.Contains(members[row]));
            Assert.Equal(used.Average(rows => rows.Average(other => cohort.Y[other])), means[row][5], 1e-4);
        });
    }

    [Fact]
    public void A_product_is_found_and_noise_gives_none()
    {
        var cohort = Cohort.Draw(Rows, 6, (x, random) => (0, 12 * (x[1] - 0.5) * (x[4] - 0.5) + random.NextNormal()));

        Interactions Find(double[] y) =>
            Interactions.Find(Sample.Of(cohort.Rows, Array.ConvertAll(y, own => (float)own)), Gather.All(6));

        Assert.Equal(1, Find(cohort.Y).Count);
        Assert.Equal(0, Find(Draw(_random.NextNormal)).Count);
    }

    private static IEnumerable<double[]> Terms(BinnedColumn column, int cosines)
    {
        var (indicators, curves) = ColumnTerms.Of(column.Bins, cosines);
        var codes = column.AllCodes();
        return indicators
            .Select(code => Array.ConvertAll(codes, own => own == code ? 1.0 : 0))
            .Concat(curves.Select(curve => Array.ConvertAll(codes, own => (double)curve[own])));
    }

    private static double[] Draw(Func<double> value) => [.. Enumerable.Range(0, Rows).Select(_ => value())];
}
