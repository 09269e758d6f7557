using CounterfactualDensity.Models;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Selection;
using CounterfactualDensity.Splines;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>Fits and chooses each arm's model, and reports its coefficients and every candidate's risk.</summary>
internal sealed class ModelRows(AnalysisPlan analysis, RowWriter rows)
{
    /// <summary>The arms that have a model.</summary>
    public SortedDictionary<int, ArmModel> Chosen { get; } = [];

    public List<ModelResult> Models { get; } = [];

    public void Add(AnalysisSums sums, int arm, ModelSpec[] candidates)
    {
        var study = analysis.Design.Study;
        var fits = Array.ConvertAll(candidates, candidate =>
            Candidate.Fit(sums.Fit, sums.Halves, arm, candidate, study.Selection.Distance)
        );
        var model = ModelChoice.Choose(sums.Fit, sums.Halves, arm, fits, study.Selection, study.Level);
        if (model.Failure is null && study.Density == DensityKind.Projection)
            model = Judged(model, LogSpline.Of(sums.Fit, arm), study.Level);
        if (model.Failure is { } failure)
            rows.Withhold(new RowName(arm, Estimands.Coefficient), ResultStatus.Failed, failure);
        else
            AddChosen(arm, model);
        AddCandidates(arm, model);
    }

    /// <summary>A curve that is reported gets a caution if it may have the wrong shape.</summary>
    private static ArmModel Judged(ArmModel model, LogSpline yardstick, double level) =>
        Misfit.Caution(model, yardstick, level) is { } misfit
            ? model with
            {
                Caution = RowWriter.Join([model.Caution, misfit]),
            }
            : model;

    private static ResultStatus StatusOf(string? failure, string? caution) =>
        failure is not null ? ResultStatus.Failed
        : caution is not null ? ResultStatus.Caution
        : ResultStatus.Ok;

    private static double[] FiniteOrNone(double[] values) => Array.TrueForAll(values, double.IsFinite) ? values : [];

    private void AddChosen(int arm, ArmModel model)
    {
        Chosen[arm] = model;
        if (model.Candidates.FirstOrDefault(candidate => candidate.Chosen) is not { } chosen)
        {
            Models.Add(
                new ModelResult(
                    analysis.Design.Data.Arms[arm],
                    model.Name,
                    true,
                    StatusOf(null, model.Caution),
                    model.Caution ?? "",
                    [],
                    [],
                    [],
                    [],
                    []
                )
            );
            return;
        }

        foreach (var (term, coefficient) in chosen.Coefficients.Index())
        {
            rows.Add(
                new RowName(arm, Estimands.Coefficient, chosen.Terms[term], chosen.Name),
                coefficient with
                {
                    Caution = model.Caution ?? coefficient.Caution,
                },
                chosen.PlugIn[term]
            );
        }
    }

    private void AddCandidates(int arm, ArmModel model)
    {
        var distance = analysis.Design.Study.Selection.Distance.Name;
        foreach (var candidate in model.Candidates)
            rows.Add(new RowName(arm, Estimands.Risk, "", candidate.Name), candidate.Risk);
        foreach (var candidate in model.Candidates)
            rows.Add(new RowName(arm, Estimands.ModelDistance, distance, candidate.Name), candidate.Distance);
        foreach (var candidate in model.Candidates)
        {
            var caution = candidate.Failure ?? (candidate.Weight != 0 ? model.Caution : null);
            rows.Add(
                new RowName(arm, Estimands.Weight, "", candidate.Name),
                new Estimate(candidate.Weight, double.NaN, double.NaN, double.NaN, double.NaN, caution)
            );
            var modelCaution = candidate.Chosen ? model.Caution : candidate.Caution;
            Models.Add(
                new ModelResult(
                    analysis.Design.Data.Arms[arm],
                    candidate.Name,
                    candidate.Chosen,
                    StatusOf(candidate.Failure, modelCaution),
                    candidate.Failure ?? modelCaution ?? "",
                    candidate.Terms,
                    FiniteOrNone(candidate.Values),
                    FiniteOrNone(candidate.StandardErrors),
                    FiniteOrNone(candidate.PlugIn),
                    candidate.Chosen ? candidate.Covariance : []
                )
            );
        }
    }
}
