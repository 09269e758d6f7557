using CounterfactualDensity.Inference;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Selection;
using CounterfactualDensity.Splines;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>
/// Fits each arm's adaptive density. It is the study's curve, or else the yardstick for the models that the study
/// states.
/// </summary>
internal sealed class DensityRows
{
    private const string NoEventDensity =
        "The arm's events are too few, or their times too alike, for a density. The risks do not need one.";

    private readonly StudyDesign _design;
    private readonly LogSpline[] _densities;
    private readonly DensityCurves _curves;
    private readonly DensityCurve[] _adaptive;

    public DensityRows(AnalysisPlan analysis, CrossFit fit)
    {
        _design = analysis.Design;
        _densities = fit.Grid.HasDensity ? Array.ConvertAll(analysis.Arms, arm => LogSpline.Of(fit, arm)) : [];
        _curves = new DensityCurves(_design, fit);

        // The curves share their points, so one through a few rows would mark their values in the others.
        _adaptive = IsAdaptive
            ? _curves.Adaptive(
                Array.FindAll(_densities, density => density.Failure is null && density.Rows >= _design.SmallestCell)
            )
            : [];
    }

    private bool IsAdaptive => _design.Study.Density == DensityKind.Adaptive;

    public void Add(RowWriter rows)
    {
        foreach (var density in IsAdaptive ? _densities : [])
        {
            var name = new RowName(density.Arm, Estimands.DensityFreedom, Model: LogSpline.Name);
            if (density.Failure is not null && density.Fit.Grid.Timeline is not null)
                rows.Withhold(name, ResultStatus.Caution, NoEventDensity);
            else if (density.Failure is { } failure)
                rows.Withhold(name, ResultStatus.Failed, failure);
            else
                rows.Add(
                    name,
                    new Estimate(density.Freedom, double.NaN, double.NaN, double.NaN, double.NaN, density.Caution)
                );
        }
    }

    /// <summary>An arm's chosen model, with a caution if its curve is reported and may have the wrong shape.</summary>
    public ArmModel Judged(int arm, ArmModel model)
    {
        if (IsAdaptive)
            return model;
        var misfit = Misfit.Caution(model, _densities.Single(density => density.Arm == arm), _design.Study.Level);
        return misfit is null ? model : model with { Caution = RowWriter.Join([model.Caution, misfit]) };
    }

    public DensityCurve[] Curves(IReadOnlyDictionary<int, ArmModel> models) =>
        IsAdaptive ? _adaptive : _curves.Projections(models);
}
