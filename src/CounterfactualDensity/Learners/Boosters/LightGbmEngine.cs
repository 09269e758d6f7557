using System.Globalization;
using System.Text;
using static CounterfactualDensity.Learners.LightGbmLibrary;

namespace CounterfactualDensity.Learners;

/// <summary>
/// Weighted least-squares boosting on one thread, by LightGBM's native library. ML.NET's wrapper of it lets a process
/// train only one model at a time, whatever its cores.
/// </summary>
internal static class LightGbmEngine
{
    public static BoostedTree[] Train(BoosterInput[] inputs, Sample training, Sample heldOut, BoostingPlan plan)
    {
        var parameters = ParametersOf(plan);
        using var trainingData = LightGbmData.Training(inputs, training, parameters);
        using var heldOutData = trainingData.Alike(inputs, heldOut);
        Check(CreateBooster(trainingData.Handle, parameters, out var booster));
        try
        {
            Check(AddHeldOut(booster, heldOutData.Handle));
            return Parse(TextOf(booster, Grow(booster, plan)));
        }
        finally
        {
            Check(FreeBooster(booster));
        }
    }

    private static string ParametersOf(BoostingPlan plan) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"objective=regression metric=l2 learning_rate={plan.LearningRate} num_leaves={plan.Leaves} "
                + $"min_data_in_leaf={plan.LeafRows} min_sum_hessian_in_leaf=0.1 lambda_l2={plan.Ridge} "
                + $"max_bin={plan.Bins} use_missing=false enable_bundle=false "
                + $"num_threads=1 deterministic=true force_col_wise=true seed={plan.Seed} verbosity=-1"
        );

    // Returns how many trees give the least held-out loss.
    private static int Grow(nint booster, BoostingPlan plan)
    {
        var best = 0;
        var leastLoss = double.MaxValue;
        for (var round = 0; round < plan.Rounds && round <= best + plan.Patience; round++)
        {
            Check(GrowTree(booster, out var isFinished));
            if (isFinished != 0)
                break;

            Check(Evaluate(booster, 1, out _, out var loss));
            if (loss < leastLoss)
            {
                leastLoss = loss;
                best = round;
            }
        }

        return best + 1;
    }

    private static string TextOf(nint booster, int trees)
    {
        Check(ModelText(booster, 0, trees, 0, 0, out var length, []));
        var text = new byte[length];
        Check(ModelText(booster, 0, trees, 0, length, out _, text));
        return Encoding.UTF8.GetString(text);
    }

    // Each tree is a paragraph of lines such as "threshold=1.5 7.5".
    private static BoostedTree[] Parse(string model) =>
        [.. model.Split("\nTree=").Skip(1).Select(tree => TreeOf(tree.Split("\n\n")[0].Split('\n')))];

    private static BoostedTree TreeOf(string[] lines)
    {
        return BoostedTree.Of(
            Values<int>("split_feature="),
            Values<float>("threshold="),
            Values<int>("left_child="),
            Values<int>("right_child="),
            Values<double>("leaf_value=")
        );

        T[] Values<T>(string key)
            where T : IParsable<T>
        {
            var line = lines.Single(line => line.StartsWith(key, StringComparison.Ordinal));
            var words = line[key.Length..].Split(' ', StringSplitOptions.RemoveEmptyEntries);
            return Array.ConvertAll(words, word => T.Parse(word, CultureInfo.InvariantCulture));
        }
    }
}
