using System.Numerics;
using System.Runtime.Intrinsics;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Tests.Learners;

/// <summary>Each fast routine against a slow, obvious twin.</summary>
public class KernelTests
{
    private readonly RandomStream _random = new(1, "kernels");

    [Theory]
    [InlineData(1, 1)]
    [InlineData(7, 0)]
    [InlineData(13, 5)]
    [InlineData(48, 96)]
    [InlineData(263, 17)]
    public void Outer_products_match_a_double_loop(int size, int count)
    {
        var stride = OuterProducts.Stride(size);
        var vectors = Enumerable
            .Range(0, count * stride)
            .Select(index => index % stride < size ? _random.NextNormal() : 0)
            .ToArray();
        var triangle = Enumerable.Repeat(1.0, OuterProducts.Index(size, 0)).ToArray();
        OuterProducts.Add(vectors, size, triangle);
        for (var row = 0; row < size; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                var expected =
                    1
                    + Enumerable
                        .Range(0, count)
                        .Sum(vector => vectors[vector * stride + row] * vectors[vector * stride + column]);
                Assert.Equal(expected, triangle[OuterProducts.Index(row, column)], 1e-11);
            }
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(11)]
    public void Leaf_sums_match_a_loop(int vectors)
    {
        var width = vectors * Vector<float>.Count;
        var table = Enumerable.Range(0, 20 * width).Select(_ => (float)_random.NextIndex(100)).ToArray();
        var leaves = new[] { 19, 0, 7, 7 };
        var sum = new float[width];
        LawForest.SumRows(table, leaves, sum);
        Assert.Equal(
            Enumerable.Range(0, width).Select(column => leaves.Sum(leaf => table[leaf * width + column])),
            sum
        );
    }

    [Theory]
    [InlineData(false, 0b1110_0001)]
    [InlineData(false, 0b1111_0000)]
    [InlineData(false, 0b1111_1110)]
    [InlineData(true, 0b0101_1010)]
    public void The_split_search_finds_the_best_of_all_sets_of_codes(bool categorical, int shifted)
    {
        var codes = Enumerable.Range(0, 400).Select(_ => (byte)_random.NextIndex(8)).ToArray();
        var targets = codes
            .Select(code =>
                Enumerable
                    .Range(0, 6)
                    .Select(lane => (float)(_random.NextNormal() + (lane - 2) * ((shifted >> code) & 1)))
                    .ToArray()
            )
            .ToArray();
        var weights = codes.Select(_ => (float)(0.5 + _random.NextUniform())).ToArray();
        var statistics = targets.Select((target, row) => SplitSearch.Statistics(target, weights[row])).ToArray();
        int[] rows = [.. Enumerable.Range(0, 400)];
        double Squares(int[] some) =>
            Enumerable
                .Range(0, 6)
                .Sum(lane =>
                {
                    var mean =
                        some.Sum(row => (double)weights[row] * targets[row][lane])
                        / some.Sum(row => (double)weights[row]);
                    return some.Sum(row => weights[row] * Math.Pow(targets[row][lane] - mean, 2));
                });
        double Gain(ulong right) =>
            Squares(rows) - rows.GroupBy(row => (right >> codes[row]) & 1).Sum(side => Squares([.. side]));

        var split = new SplitSearch(5).Best(
            new ForestColumn(codes, categorical),
            rows,
            statistics,
            statistics.Aggregate(Vector256.Add)
        );

        var best = Enumerable.Range(1, 127).Max(right => Gain((ulong)right));
        Assert.Equal(best, Gain(split.Right), 1e-6);
        Assert.Equal(best, split.Gain, 1e-4 * best);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(40)]
    [InlineData(255)]
    public void A_block_of_rows_finds_the_leaves_that_each_row_would(int splits)
    {
        // Breadth first, as trees are grown. The last open node always splits, until there are enough.
        var nodes = new List<TreeNode>();
        for (var made = 1; nodes.Count < made; )
        {
            var isSplit = made < 2 * splits && (nodes.Count == made - 1 || _random.NextUniform() < 0.6);
            nodes.Add(new TreeNode(_random.NextBits(), _random.NextIndex(5), isSplit ? made : nodes.Count));
            made += isSplit ? 2 : 0;
        }

        byte[] block = [.. Enumerable.Range(0, 5 * TreeWalk.BlockRows).Select(_ => (byte)_random.NextIndex(64))];
        var leaves = new byte[TreeWalk.BlockRows];
        new TreeWalk([.. nodes]).Descend(block, 500, leaves);

        Assert.Equal(2 * splits + 1, nodes.Count);
        for (var row = 0; row < 500; row++)
        {
            var at = 0;
            while (nodes[at] is var (right, column, child) && child != at)
                at = child + (int)((right >> block[column * TreeWalk.BlockRows + row]) & 1);
            Assert.Equal(Enumerable.Range(0, at).Count(node => nodes[node].Child == node), leaves[row]);
        }
    }

    [Fact]
    public void Training_rows_descend_to_the_leaves_that_hold_them()
    {
        var cohort = Cohort.Confounded(1300);
        var columns = ForestColumn.Of(cohort.Rows);
        var statistics = cohort.Y.Select(y => SplitSearch.Statistics([(float)y, 0, 0, 0, 0, 0], 1)).ToArray();
        var cluster = cohort.All.Select(row => row / 10).ToArray();
        var trees = new TreeGrower(columns, 0, statistics, cluster, 1, 1).Grow(3);
        var forest = new Forest(trees);
        var leaves = new int[3 * 1300];

        forest.FindLeaves(columns, 0, 1300, leaves);

        Assert.InRange(forest.Leaves, 30, 200);
        forest.ForEachLeaf(
            (leaf, rows) => Assert.All(rows.ToArray(), row => Assert.Contains(leaf, leaves[(3 * row)..(3 * row + 3)]))
        );
        Assert.All(trees, tree =>
            Assert.All(tree.Members.CountBy(row => cluster[row]), drawn => Assert.Equal(10, drawn.Value))
        );
    }

    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    public void Extracted_trees_match_a_walk_and_learn_an_interaction_with_blanks(bool lightGbm)
    {
        var engine = Engines.Require(lightGbm);
        var x = Enumerable
            .Range(0, 2)
            .Select(_ =>
                Enumerable
                    .Range(0, 2100)
                    .Select(_ => _random.NextIndex(11) is var value and < 10 ? value : double.NaN)
                    .ToArray()
            )
            .ToArray();
        var rows = new RowSet([Binning.OfNumbers(x[0]), Binning.OfCategories(x[1], 10)], new byte[2100], 1, null, null);
        var sample = Sample.Of(
            rows,
            [.. x[0].Select((value, row) => value is > 4 or double.NaN && x[1][row] is 2 or 7 ? 1f : 0)]
        );
        var inputs = BoosterInput.Of(rows, sample.Target);
        var trees = Boosting.Train(engine, inputs, sample, sample, new BoostingPlan(25, 4, 0.3, 6, 5, 32, 0, 1));
        var score = new float[2100];

        new BoostedTrees(inputs, trees).AddTo(score, rows);

        float Walk(BoostedTree tree, int place, int row)
        {
            if (place >= tree.Splits.Length)
                return tree.Leaves[place - tree.Splits.Length];
            var split = tree.Splits[place];
            var input = inputs[tree.Splits[place].Input];
            return Walk(
                tree,
                input.Map[rows.Covariates[input.Column].Dense().Codes[row]] <= split.Threshold
                    ? split.Left
                    : split.Right,
                row
            );
        }

        for (var row = 0; row < score.Length; row++)
        {
            Assert.Equal(trees.Sum(tree => Walk(tree, 0, row)), score[row], 1e-5);
            Assert.Equal(sample.Target[row], score[row], 0.02);
        }
    }

    [SkippableTheory]
    [InlineData(true, 0f)]
    [InlineData(true, 1f)]
    [InlineData(false, 0f)]
    [InlineData(false, 1f)]
    public void Boosting_adds_no_tree_where_no_split_helps(bool lightGbm, float noise)
    {
        var engine = Engines.Require(lightGbm);
        var rows = new RowSet(
            [Binning.OfNumbers([.. Enumerable.Range(0, 200).Select(row => (double)(row / 100))])],
            new byte[200],
            1,
            null,
            null
        );
        var sample = Sample.Of(rows, [.. Enumerable.Range(0, 200).Select(row => row % 2 == 0 ? noise : -noise)]);
        Assert.Null(Boosting.Fit(sample, sample, sample.Target, Loss.Squared, engine, 1));
    }

    [Fact]
    public void The_additive_model_recovers_a_logistic_curve_and_ignores_noise()
    {
        var truth = new List<double>();
        var cohort = Cohort.Draw(20_000, 4, (x, random) =>
        {
            truth.Add(-2 + 2 * x[0] + Math.Cos(2 * Math.PI * x[1]));
            return (random.NextUniform() < 1 / (1 + Math.Exp(-truth[^1])) ? 1 : 0, x[0]);
        });
        var sample = Sample.Of(cohort.Rows, [.. cohort.Rows.Arm.Select(arm => (float)arm)]);
        var model = new AdditiveFit(sample, Predictor.TermsOf(sample), Loss.Logistic).Run();
        Assert.InRange(
            Math.Sqrt(model.Predict(cohort.Rows).Zip(truth).Average(row => Math.Pow(row.First - row.Second, 2))),
            0,
            0.06
        );
    }
}
