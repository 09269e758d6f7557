using CounterfactualDensity.Inference;

namespace CounterfactualDensity.Splines;

/// <summary>
/// The roughness is itself estimated, and too little of it hides a bias from the band. So the band takes each fit at
/// the upper confidence limit of its roughness.
/// </summary>
internal static class RoughestFit
{
    private const int MostSteps = 12;

    /// <summary>Raises the roughness everywhere until the log marginal likelihood has fallen far enough.</summary>
    public static SplineFit Of(SplineBasis basis, CellMasses data, SplineFit best)
    {
        var spline = new SplineFit(basis, data, best.Penalty, best.Coefficients);
        var peak = best.Objective() - best.Information.LogDeterminant() / 2;
        var fallen = 0.0;
        for (var rise = 1; rise <= MostSteps; rise++)
        {
            var further = FallAt(rise);
            if (further > Tuning.RoughnessDrop)
            {
                FallAt(rise - (further - Tuning.RoughnessDrop) / (further - fallen));
                break;
            }

            fallen = further;
        }

        return spline;

        double FallAt(double rise)
        {
            for (var row = 0; row < best.Precision.Length; row++)
                spline.Precision[row] = best.Precision[row] * Math.Exp(-rise);
            spline.Converge();
            return peak - spline.Objective() + (spline.Information.LogDeterminant() + rise * best.Precision.Length) / 2;
        }
    }
}
