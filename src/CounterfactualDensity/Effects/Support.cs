using CounterfactualDensity.Inference;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Effects;

/// <summary>
/// The points over which a distance is summed: the quadrature's nodes, then each point mass that the arms have (an
/// atom, or all values below or above the range) with weight one. A law is an array of its density or probability at
/// these points.
/// </summary>
internal sealed class Support
{
    private readonly int[] _massFeatures;

    public Support(CrossFit fit, params int[] arms)
    {
        var grid = fit.Grid;
        Quadrature = new Quadrature(grid, nodesPerCell: 3);
        _massFeatures =
        [
            .. Enumerable
                .Range(grid.Cells, grid.Slots - grid.Cells)
                .Where(slot => arms.Any(arm => fit.Total.Counts[arm * grid.Slots + slot] > 0))
                .Select(slot => grid.AtomFeature(slot - grid.Cells)),
        ];
        Weights = [.. Quadrature.Weights, .. _massFeatures.Select(_ => 1.0)];
        Observations = Math.Max(1, arms.Min(arm => Evidence.EffectiveObservations(fit, arm)));
    }

    public Quadrature Quadrature { get; }

    public double[] Weights { get; }

    public int Nodes => Quadrature.Nodes.Length;

    public int Points => Weights.Length;

    /// <summary>How many independent, unweighted outcomes the noisier arm is worth.</summary>
    public double Observations { get; }

    /// <summary>The signed law of one arm's [Features]: [Points].</summary>
    public double[] Law(ReadOnlySpan<double> features)
    {
        var law = new double[Points];
        Quadrature.Density(features).CopyTo(law, 0);
        for (var mass = 0; mass < _massFeatures.Length; mass++)
            law[Nodes + mass] = features[_massFeatures[mass]];
        return law;
    }

    /// <summary>The c for which c . theta is the mean of a function given at the points: [Features].</summary>
    public double[] Coefficients(ReadOnlySpan<double> function)
    {
        var coefficients = Quadrature.Coefficients(function);
        for (var mass = 0; mass < _massFeatures.Length; mass++)
            coefficients[_massFeatures[mass]] = function[Nodes + mass];
        return coefficients;
    }
}
