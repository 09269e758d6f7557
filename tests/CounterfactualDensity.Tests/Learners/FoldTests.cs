using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Tests.Learners;

public class FoldTests
{
    [Theory]
    [InlineData(2, 5)]
    [InlineData(7, 3)]
    [InlineData(3, 256)]
    public void Rows_get_the_folds_of_clusters_of_one(int arms, int folds)
    {
        var random = new Random(arms);
        byte[] arm = [.. Enumerable.Range(0, 3000).Select(_ => (byte)Math.Min(random.Next(arms), random.Next(arms)))];

        Assert.Equal(
            FoldAssignment.Assign(arm, Gather.All(3000), folds, 9),
            FoldAssignment.Assign(arm, null, folds, 9)
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(257)]
    [InlineData(1000)]
    public void A_shuffle_is_that_of_Fisher_and_Yates(int count)
    {
        var expected = Gather.All(count);
        var random = new RandomStream(4);
        for (var last = count - 1; last > 0; last--)
        {
            var other = random.NextIndex(last + 1);
            (expected[last], expected[other]) = (expected[other], expected[last]);
        }

        var shuffled = Gather.All(count);
        new RandomStream(4).Shuffle(shuffled.AsSpan());

        Assert.Equal(expected, shuffled);
    }

    [Fact]
    public void Each_arm_is_spread_evenly_even_when_rows_are_sorted_by_arm()
    {
        byte[] arm =
        [
            .. Enumerable
                .Range(0, 1003)
                .Select(row =>
                    (byte)(
                        row < 3 ? 0
                        : row < 400 ? 1
                        : 2
                    )
                ),
        ];
        var folds = FoldAssignment.Assign(arm, null, 5, 1);
        foreach (var own in arm.Distinct())
        {
            var counts = Enumerable
                .Range(0, 5)
                .Select(fold => arm.Where((value, row) => value == own && folds[row] == fold).Count())
                .ToArray();
            Assert.InRange(counts.Max() - counts.Min(), 0, 1);
        }

        Assert.Equal(folds, FoldAssignment.Assign([.. arm.Select(value => (byte)(2 - value))], null, 5, 1));
        Assert.NotEqual(folds, FoldAssignment.Assign(arm, null, 5, 2));
    }

    [Fact]
    public void Clusters_stay_whole_and_treated_clusters_are_spread()
    {
        var random = new RandomStream(1, "clusters");
        var cluster = Enumerable
            .Range(0, 3000)
            .Select(_ => 7 * (int)(40 * Math.Pow(random.NextUniform(), 1.5)))
            .ToArray();
        var arm = Array.ConvertAll(cluster, id => (byte)(id % 8 == 0 ? 1 : 0));
        var folds = FoldAssignment.Assign(arm, cluster, 5, 1);
        Assert.Equal(40, cluster.Zip(folds).Distinct().Count());
        Assert.Equal(5, folds.Where((_, row) => arm[row] == 1).Distinct().Count());
    }

    [Fact]
    public void The_row_order_is_a_permutation_with_clusters_adjacent_and_a_fair_prefix()
    {
        var cluster = Enumerable.Range(0, 5000).Select(row => row % 500).ToArray();
        var order = RowOrder.Shuffle(5000, cluster);
        Assert.Equal(Enumerable.Range(0, 5000), order.Order());
        Assert.All(order.Chunk(10), rows => Assert.Single(rows.Select(row => cluster[row]).Distinct()));
        Assert.InRange(order[..1000].Average(row => cluster[row]), 200, 300);
        Assert.InRange(RowOrder.Shuffle(5000, null)[..1000].Average(), 2350, 2650);
    }

    [Theory]
    [InlineData(2_000, 10, 2_000)]
    [InlineData(100_000, 10, 100_000)]
    [InlineData(10_000_000, 10, 1_000_000)]
    [InlineData(10_000_000, 100_000, 5_000_000)]
    public void The_training_budget_grows_as_the_root_of_the_rows_and_with_the_terms(int rows, int terms, int budget) =>
        Assert.Equal(budget, FoldRows.Budget(rows, terms));
}
