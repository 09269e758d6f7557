using CounterfactualDensity.Inference;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Splines;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>Fits each arm's adaptive density.</summary>
internal static class DensityRows
{
    private const string NoEventDensity =
        "The arm's events are too few, or their times too alike, for a density. The risks do not need one.";

    /// <summary>Adds each arm's row, and gives the curves.</summary>
    public static DensityCurve[] Add(AnalysisPlan analysis, CrossFit fit, RowWriter rows)
    {
        var design = analysis.Design;
        var densities = fit.Grid.HasDensity ? Array.ConvertAll(analysis.Arms, arm => LogSpline.Of(fit, arm)) : [];
        foreach (var density in densities)
            Add(density, rows);

        // The curves share their points, so one through a few rows would mark their values in the others.
        return new DensityCurves(design, fit).Adaptive(
            Array.FindAll(densities, density => density.Failure is null && density.Rows >= design.SmallestCell)
        );
    }

    private static void Add(LogSpline density, RowWriter rows)
    {
        var name = new RowName(density.Arm, Estimands.DensityFreedom, Model: LogSpline.Name);
        if (density.Failure is not null && density.Fit.Grid.Timeline is not null)
            rows.Withhold(name, ResultStatus.Caution, NoEventDensity);
        else if (density.Failure is { } failure)
            rows.Withhold(name, ResultStatus.Failed, failure);
        else
            rows.Add(name, Evidence.Point(density.Freedom).WithCaution(density.Caution));
    }
}
