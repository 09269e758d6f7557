using Microsoft.ML;
using Microsoft.ML.Trainers.FastTree;

namespace CounterfactualDensity.Learners;

/// <summary>Weighted least-squares boosting on one thread, by ML.NET's FastTree, which runs on any processor.</summary>
internal static class FastTreeEngine
{
    public static BoostedTree[] Train(BoosterInput[] inputs, Sample training, Sample heldOut, BoostingPlan plan)
    {
        var trainer = new MLContext(plan.Seed).Regression.Trainers.FastTree(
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
        );
        try
        {
            var model = trainer.Fit(new SampleView(inputs, training), new SampleView(inputs, heldOut)).Model;
            return TreesOf(model.TrainedTreeEnsemble);
        }
        catch (ArgumentNullException error) when (error.ParamName == "items")
        {
            // ML.NET cannot wrap a tree with no split and a value of zero, which is the whole fit when nothing is left
            // to learn.
            return [];
        }
    }

    private static BoostedTree[] TreesOf(RegressionTreeEnsemble ensemble) =>
        [
            .. ensemble.Trees.Zip(ensemble.TreeWeights, (tree, weight) =>
                BoostedTree.Of(
                    tree.NumericalSplitFeatureIndexes,
                    tree.NumericalSplitThresholds,
                    tree.LeftChild,
                    tree.RightChild,
                    [.. tree.LeafValues.Select(value => weight * value)]
                )
            ),
        ];
}
