using CounterfactualDensity.Influence;
using CounterfactualDensity.Models;

namespace CounterfactualDensity.Summaries;

/// <summary>
/// E Y^a = Centre + Spread theta_value: the augmented inverse-probability-weighted mean, exact whatever the range and transform.
/// An outcome with few values takes its mean from their probabilities, so that the two agree.
/// </summary>
internal static class Means
{
    public static Summary Of(CrossFit fit, int arm, double level) =>
        new Summary(fit.Wald(Mean(fit, arm), level) with { PValue = double.NaN }, PlugIn(fit, arm)).Checked(fit, arm);

    public static Summary Difference(CrossFit fit, int arm, int reference, double level) =>
        new Summary(fit.Wald(Mean(fit, arm) - Mean(fit, reference), level), PlugIn(fit, arm) - PlugIn(fit, reference)).Checked(fit, arm, reference);

    /// <summary>The c for which c . theta is the mean less the grid's centre: [Features].</summary>
    public static double[] Coefficients(OutcomeGrid grid)
    {
        var coefficients = new double[grid.Features];
        if (grid.HasDensity) coefficients[grid.ValueFeature] = grid.Spread;
        else for (var atom = 0; atom < grid.Atoms.Length; atom++) coefficients[grid.AtomFeature(atom)] = grid.Atoms[atom] - grid.Centre;
        return coefficients;
    }

    private static Linearised Mean(CrossFit fit, int arm)
    {
        var centred = fit.MeanOf(arm, Coefficients(fit.Grid));
        return centred with { Value = fit.Grid.Centre + centred.Value };
    }

    private static double PlugIn(CrossFit fit, int arm) => fit.Grid.Centre + Lanes.Dot(Coefficients(fit.Grid), fit.Pooled.PlugInOf(arm));
}
