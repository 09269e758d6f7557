using CounterfactualDensity.Influence;

namespace CounterfactualDensity.Inference;

/// <summary>The means of the features over some folds, arms stacked as in <see cref="InfluenceSums"/>.</summary>
/// <param name="Mean">theta = mean(psi), the doubly robust estimate of E h(Y^a): [Arms * Features].</param>
/// <param name="PlugIn">mean(mu), the plug-in estimate of the same.</param>
/// <param name="Weight">The total weight of the rows, zero if there are none.</param>
internal sealed record FeatureMeans(int Features, double[] Mean, double[] PlugIn, double Weight)
{
    public ReadOnlySpan<double> MeanOf(int arm) => Mean.AsSpan(arm * Features, Features);

    public ReadOnlySpan<double> PlugInOf(int arm) => PlugIn.AsSpan(arm * Features, Features);

    public static FeatureMeans Of(IReadOnlyList<InfluenceSums> folds)
    {
        var mean = new double[folds[0].Size];
        var plugIn = new double[folds[0].Size];
        var weight = folds.Sum(fold => fold.Weight);

        // A fold with none of the population may still hold rows that stand in for it.
        foreach (var fold in weight > 0 ? folds : [])
        {
            for (var feature = 0; feature < mean.Length; feature++)
            {
                mean[feature] += fold.Psi[feature] / weight;
                plugIn[feature] += fold.Mu[feature] / weight;
            }
        }

        return new FeatureMeans(folds[0].Features, mean, plugIn, weight);
    }
}
