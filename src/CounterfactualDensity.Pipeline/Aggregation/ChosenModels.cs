using CounterfactualDensity.Models;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>A candidate task's artifact: how each arm's candidates fared, and the one that was chosen.</summary>
/// <param name="Densities">Empty unless the study's density is the projection.</param>
internal sealed record ChosenModels(EstimateRow[] Rows, ModelResult[] Models, DensityCurve[] Densities)
{
    public static ChosenModels None { get; } = new([], [], []);

    public static ChosenModels Of(AnalysisPlan analysis, AnalysisSums sums, ModelSpec[] candidates)
    {
        var design = analysis.Design;
        var rows = new RowWriter(design, new DiagnosticRows(analysis, sums.Diagnostics).Cautions);
        var models = new ModelRows(analysis, rows);
        foreach (var arm in analysis.Arms)
            models.Add(sums, arm, candidates);
        var isReported = design.Study.Density == DensityKind.Projection;
        var densities = isReported ? new DensityCurves(design, sums.Fit).Projections(models.Chosen) : [];
        return new ChosenModels(rows.Take(), [.. models.Models], densities);
    }

    public static ChosenModels Read(BinaryReader reader)
    {
        var results = new ResultReader(reader);
        return new ChosenModels(results.Estimates(), results.Models(), results.Densities());
    }

    public void Write(BinaryWriter writer)
    {
        var results = new ResultWriter(writer);
        results.Write(Rows);
        results.Write(Models);
        results.Write(Densities);
    }
}
