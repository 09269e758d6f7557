using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Tests.Learners;

public class LightGbmEngineTests
{
    private static readonly BoostingPlan Plan = new(60, 4, 0.15, 9, 10, 32, 3, 1);

    [SkippableTheory]
    [InlineData(300)]
    [InlineData(5000)]
    public void Each_leaf_is_the_shrunken_mean_of_what_the_earlier_trees_leave_in_its_rows(int rows)
    {
        Engines.Require(lightGbm: true);
        var sample = Draw(rows, 1);
        var inputs = BoosterInput.Of(sample.Rows, sample.Target);
        var trees = LightGbmEngine.Train(inputs, sample, sample, Plan with { Rounds = 10 });
        var (weight, sum) = sample.Totals();
        var fitted = Array.ConvertAll(sample.Target, _ => sum / weight);

        Assert.Equal(10, trees.Length);
        foreach (var (index, tree) in trees.Index())
        {
            var leafOfRow = new float[rows];
            var numbered = tree with { Leaves = [.. tree.Leaves.Select((_, leaf) => (float)leaf)] };
            new BoostedTrees(inputs, [numbered]).AddTo(leafOfRow, sample.Rows);
            foreach (var leaf in Gather.All(rows).GroupBy(row => (int)leafOfRow[row]))
            {
                var left = leaf.Sum(row => sample.Weight[row] * (sample.Target[row] - fitted[row]));
                var step = Plan.LearningRate * left / (leaf.Sum(row => sample.Weight[row]) + Plan.Ridge);
                Assert.Equal(step + (index == 0 ? sum / weight : 0), tree.Leaves[leaf.Key], 1e-5);
                leaf.ToList().ForEach(row => fitted[row] += step);
            }
        }
    }

    [SkippableFact]
    public void Growth_stops_at_the_least_held_out_loss()
    {
        Engines.Require(lightGbm: true);
        var sample = Draw(900, 1);
        var training = sample.Take(Gather.All(600));
        var heldOut = sample.Take(Gather.All(900)[600..]);
        var inputs = BoosterInput.Of(training.Rows, training.Target);
        var all = LightGbmEngine.Train(inputs, training, training, Plan);
        var kept = LightGbmEngine.Train(inputs, training, heldOut, Plan).Length;

        Assert.InRange(kept, 5, all.Length - Plan.Patience);
        Assert.Equal(kept, Enumerable.Range(1, kept + Plan.Patience).MinBy(LossOf));

        double LossOf(int trees)
        {
            var score = new float[heldOut.Count];
            new BoostedTrees(inputs, all[..trees]).AddTo(score, heldOut.Rows);
            return Loss.Squared.Mean(heldOut, score);
        }
    }

    [SkippableFact]
    public void Fits_that_run_at_once_are_those_that_run_alone()
    {
        Engines.Require(lightGbm: true);
        var samples = Enumerable.Range(1, 12).Select(seed => Draw(2000, seed)).ToArray();
        var together = new float[samples.Length][];
        var threads = samples.Select((sample, index) => new Thread(() => together[index] = Leaves(sample))).ToList();
        threads.ForEach(thread => thread.Start());
        threads.ForEach(thread => thread.Join());

        Assert.Equal(samples.Select(Leaves), together);

        static float[] Leaves(Sample sample) =>
            [
                .. LightGbmEngine
                    .Train(BoosterInput.Of(sample.Rows, sample.Target), sample, sample, Plan)
                    .SelectMany(tree => tree.Leaves),
            ];
    }

    [SkippableFact]
    public void A_target_that_nothing_predicts_gives_its_mean()
    {
        Engines.Require(lightGbm: true);
        var sample = Draw(200, 1) with { Target = [.. Enumerable.Repeat(2f, 200)] };
        var tree = Assert.Single(
            LightGbmEngine.Train(BoosterInput.Of(sample.Rows, sample.Target), sample, sample, Plan)
        );

        Assert.Empty(tree.Splits);
        Assert.Equal([2f], tree.Leaves);
    }

    // Numbers with and without blanks, a category, and flags whose rare value is the higher or the lower.
    private static Sample Draw(int rows, int seed)
    {
        var random = new RandomStream(seed, "boosting");
        double[][] x =
        [
            Column(random.NextNormal),
            Column(() => random.NextUniform() < 0.2 ? double.NaN : random.NextUniform()),
            Column(() => random.NextUniform() < 0.1 ? 1 : 0),
            Column(() => random.NextUniform() < 0.1 ? 0 : 1),
        ];
        var level = Column(() => random.NextIndex(7));
        var set = new RowSet(
            [.. x.Select(column => Binning.OfNumbers(column)), Binning.OfCategories(level, 7)],
            new byte[rows],
            1,
            Column(() => 0.5 + random.NextUniform()),
            null
        );
        double Mean(int row) =>
            Math.Abs(x[0][row]) + (x[1][row] > 0.5 ? 1 : 0) + x[2][row] * level[row] - 2 * x[3][row];
        return Sample.Of(
            set.Dense(Gather.All(5)),
            [.. Gather.All(rows).Select(row => (float)(Mean(row) + random.NextNormal()))]
        );

        double[] Column(Func<double> value) => [.. Enumerable.Range(0, rows).Select(_ => value())];
    }
}
