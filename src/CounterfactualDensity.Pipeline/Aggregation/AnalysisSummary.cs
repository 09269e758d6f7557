using CounterfactualDensity.Effects;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>
/// A summary task's artifact: all of an analysis that needs no model, with the little of its sums that disclosure
/// control and the tests across subgroups need. Small cells are still in it.
/// </summary>
/// <param name="Leading">The rows that come before the comparisons of whole distributions.</param>
/// <param name="EqualityTests">By contrast. So are the <paramref name="Effects"/>.</param>
/// <param name="Densities">Empty unless the study's density is the adaptive one.</param>
/// <param name="Counts">By arm.</param>
/// <param name="Balance">Only for the analysis of all rows, for the table of covariates.</param>
/// <param name="Totals">By repeat, and only for an outcome of few values, which may have to be pooled.</param>
internal sealed record AnalysisSummary(
    ArmCaution[] Cautions,
    EstimateRow[] Leading,
    EstimateRow[] EqualityTests,
    EstimateRow[] Later,
    DensityCurve[] Densities,
    DistributionCurve[] Distributions,
    NumbersAtRisk[] AtRisk,
    DiagnosticRow[] Diagnostics,
    OverlapHistogram[] Overlap,
    ArmCounts[] Counts,
    SubgroupEffect[] Effects,
    DiagnosticSums? Balance,
    InfluenceSums[] Totals
)
{
    public static AnalysisSummary Of(AnalysisPlan analysis, AnalysisSums sums)
    {
        var design = analysis.Design;
        var fit = sums.Fit;
        var diagnostics = new DiagnosticRows(analysis, sums.Diagnostics);
        var rows = new RowWriter(design, diagnostics.Cautions);
        var summaries = new SummaryRows(analysis, fit, rows);
        ArmEstimand[] first = [Estimands.EventRisk, Estimands.Mean];
        Array.ForEach(first, summaries.Add);
        var leading = rows.Take();

        foreach (var arm in analysis.Contrasts)
            rows.Add(rows.Against(arm, Estimands.EqualityTest), EqualityTest.Run(fit, arm, design.Reference));
        var equalityTests = rows.Take();

        foreach (var quantity in Estimands.All.OfType<ArmEstimand>().Except(first))
            summaries.Add(quantity);
        var sensitivity = new SensitivityRows(analysis, sums, summaries.Laws, rows);
        sensitivity.Add();
        var densities = design.Study.Density == DensityKind.Adaptive ? DensityRows.Add(analysis, fit, rows) : [];
        var followUp = fit.Grid.Timeline is null ? null : new FollowUpCurves(analysis, sums);
        return new AnalysisSummary(
            diagnostics.Cautions,
            leading,
            equalityTests,
            Later: rows.Take(),
            densities,
            followUp?.Curves() ?? [.. summaries.Distributions().Zip(analysis.Arms, sensitivity.WithBounds)],
            followUp?.AtRisk() ?? [],
            diagnostics.Rows(),
            diagnostics.Overlap(),
            Counts: [.. design.Data.Arms.Select((_, arm) => ArmCounts.Of(sums, arm))],
            Effects: [.. analysis.Contrasts.Select(arm => SubgroupEffect.Of(fit, arm, design.Reference))],
            Balance: analysis.Subgroup.Partition is null ? sums.Diagnostics : null,
            Totals: fit.Grid.HasDensity ? [] : fit.Moments.Totals
        );
    }

    public static AnalysisSummary Read(BinaryReader reader, OutcomeGrid grid)
    {
        var results = new ResultReader(reader);
        return new AnalysisSummary(
            Cautions: reader.ReadEach(ArmCaution.Read),
            Leading: results.Estimates(),
            EqualityTests: results.Estimates(),
            Later: results.Estimates(),
            results.Densities(),
            results.Distributions(),
            results.AtRisk(),
            results.Diagnostics(),
            results.Overlap(),
            Counts: reader.ReadEach(_ => ArmCounts.Read(reader, grid)),
            Effects: reader.ReadEach(SubgroupEffect.Read),
            Balance: reader.ReadOptional(() => DiagnosticSums.Read(reader)),
            Totals: reader.ReadEach(InfluenceSums.Read)
        );
    }

    public void Write(BinaryWriter writer)
    {
        var results = new ResultWriter(writer);
        writer.WriteEach(Cautions, caution => caution.Write(writer));
        results.Write(Leading);
        results.Write(EqualityTests);
        results.Write(Later);
        results.Write(Densities);
        results.Write(Distributions);
        results.Write(AtRisk);
        results.Write(Diagnostics);
        results.Write(Overlap);
        writer.WriteEach(Counts, counts => counts.Write(writer));
        writer.WriteEach(Effects, effect => effect.Write(writer));
        writer.WriteOptional(Balance, balance => balance.Write(writer));
        writer.WriteEach(Totals, total => total.Write(writer));
    }
}
