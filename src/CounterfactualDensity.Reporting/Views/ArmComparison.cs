using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Views;

/// <summary>What one analysis says of one arm against the reference.</summary>
internal sealed record ArmComparison(string Arm, string Reference, IReadOnlyList<EstimateRow> Rows)
{
    public string Name => $"{Arm} vs {Reference}";

    public EstimateRow? MeanDifference => First(Estimands.MeanDifference);

    public EstimateRow? MeanRatio => First(Estimands.MeanRatio);

    /// <summary>The first of the study's distances.</summary>
    public EstimateRow? Distance => First(Estimands.Distance);

    public EstimateRow? EqualityTest => First(Estimands.EqualityTest);

    /// <summary>The p-value for equal distributions, adjusted across the study.</summary>
    public double? EqualityP => EqualityTest?.PAdjusted ?? EqualityTest?.PValue;

    public static IReadOnlyList<ArmComparison> Of(StudyResults results, AnalysisResult analysis) =>
        [
            .. results
                .Arms.Where(arm => arm != results.Reference)
                .Select(arm => new ArmComparison(
                    arm,
                    results.Reference,
                    [
                        .. analysis.Estimates.Where(row =>
                            row.Arm == arm
                            && row.Reference.Length > 0
                            && !IsAcrossSubgroups(row)
                            && row.Estimand.Role != EstimandRole.Sensitivity
                        ),
                    ]
                )),
        ];

    public static bool IsAcrossSubgroups(EstimateRow row) => row.Estimand.Role == EstimandRole.SubgroupTest;

    /// <summary>The worst status among the three headline figures and their analysis.</summary>
    public ResultStatus Status(AnalysisResult analysis)
    {
        var worst = analysis.Status;
        foreach (var row in new[] { MeanDifference, Distance, EqualityTest })
        {
            if (row?.Status > worst)
                worst = row.Status;
        }

        return worst;
    }

    private EstimateRow? First(Estimand estimand) => Rows.FirstOrDefault(row => row.Estimand == estimand);
}
