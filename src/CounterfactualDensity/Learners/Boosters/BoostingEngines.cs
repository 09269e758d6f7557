using Microsoft.ML;
using Microsoft.ML.Trainers.FastTree;
using Microsoft.ML.Trainers.LightGbm;

namespace CounterfactualDensity.Learners;

/// <summary>The calls into ML.NET: weighted least-squares boosting on one thread, by either engine.</summary>
internal static class BoostingEngines
{
    public static BoostedTree[] Train(
        BoostingEngine engine,
        BoosterInput[] inputs,
        Sample training,
        Sample heldOut,
        BoostingPlan plan
    )
    {
        var context = new MLContext(plan.Seed);
        var trainingView = new SampleView(inputs, training);
        var heldOutView = new SampleView(inputs, heldOut);
        RegressionTreeEnsemble ensemble;
        try
        {
            ensemble =
                engine == BoostingEngine.LightGbm
                    ? LightGbm(context, trainingView, heldOutView, plan)
                    : FastTree(context, trainingView, heldOutView, plan);
        }
        catch (ArgumentNullException error) when (error.ParamName == "items")
        {
            // ML.NET cannot wrap a tree with no split and a value of zero, which is the whole fit when nothing is left
            // to learn.
            return [];
        }

        var trees = new BoostedTree[ensemble.Trees.Count];
        for (var index = 0; index < trees.Length; index++)
            trees[index] = Extract(ensemble.Trees[index], ensemble.TreeWeights[index]);
        return trees;
    }

    private static RegressionTreeEnsemble LightGbm(
        MLContext context,
        SampleView training,
        SampleView heldOut,
        BoostingPlan plan
    ) =>
        context
            .Regression.Trainers.LightGbm(
                new LightGbmRegressionTrainer.Options
                {
                    ExampleWeightColumnName = SampleView.WeightColumn,
                    NumberOfIterations = plan.Rounds,
                    EarlyStoppingRound = plan.Patience,
                    EvaluationMetric = LightGbmRegressionTrainer.Options.EvaluateMetricType.MeanSquaredError,
                    LearningRate = plan.LearningRate,
                    NumberOfLeaves = plan.Leaves,
                    MinimumExampleCountPerLeaf = plan.LeafRows,
                    MaximumBinCountPerFeature = plan.Bins,
                    Booster = new GradientBooster.Options { L2Regularization = plan.Ridge },
                    UseCategoricalSplit = false,
                    HandleMissingValue = false,
                    NumberOfThreads = 1,
                    Deterministic = true,
                    ForceColumnWise = true,
                    Seed = plan.Seed,
                    Silent = true,
                }
            )
            .Fit(training, heldOut)
            .Model.TrainedTreeEnsemble;

    private static RegressionTreeEnsemble FastTree(
        MLContext context,
        SampleView training,
        SampleView heldOut,
        BoostingPlan plan
    ) =>
        context
            .Regression.Trainers.FastTree(
                new FastTreeRegressionTrainer.Options
                {
                    ExampleWeightColumnName = SampleView.WeightColumn,
                    NumberOfTrees = plan.Rounds,
                    EarlyStoppingRule = new ConsecutiveGeneralityLossRule(plan.Patience / 2),
                    EarlyStoppingMetric = EarlyStoppingMetric.L2Norm,
                    LearningRate = plan.LearningRate,
                    NumberOfLeaves = plan.Leaves,
                    MinimumExampleCountPerLeaf = plan.LeafRows,
                    MaximumBinCountPerFeature = plan.Bins,
                    DiskTranspose = false,
                    FeatureFlocks = false,
                    AllowEmptyTrees = true,
                    NumberOfThreads = 1,
                    Seed = plan.Seed,
                    FeatureSelectionSeed = plan.Seed,
                }
            )
            .Fit(training, heldOut)
            .Model.TrainedTreeEnsemble;

    // Both engines number a split after its parent, and write leaf k as the child ~k.
    private static BoostedTree Extract(RegressionTree tree, double weight)
    {
        var splits = new BoostedSplit[tree.NumberOfNodes];
        byte Place(int child) => (byte)(child >= 0 ? child : splits.Length + ~child);
        for (var node = 0; node < splits.Length; node++)
        {
            var threshold = tree.NumericalSplitThresholds[node];
            var left = Place(threshold < 0 ? tree.RightChild[node] : tree.LeftChild[node]);
            splits[node] = new BoostedSplit(
                tree.NumericalSplitFeatureIndexes[node],
                (byte)Math.Clamp(threshold, 0, 255),
                left,
                Place(tree.RightChild[node]),
                (byte)node
            );
        }

        var leaves = new float[splits.Length + 1];
        for (var leaf = 0; leaf < leaves.Length; leaf++)
            leaves[leaf] = (float)(weight * tree.LeafValues[leaf]);
        return new BoostedTree(splits, leaves);
    }
}
