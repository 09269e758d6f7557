using System.Globalization;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Sensitivity;

namespace CounterfactualDensity.Reporting.Views;

/// <summary>The two bounds on one difference at one odds.</summary>
/// <param name="Term">That of the difference.</param>
internal sealed record BoundPair(Estimand Of, string Term, double Odds, EstimateRow Low, EstimateRow High);

/// <summary>What one analysis says of hidden confounding, for one arm against the reference.</summary>
internal sealed class SensitivityView(AnalysisView view, ArmComparison contrast)
{
    public ArmComparison Contrast => contrast;

    public IReadOnlyList<BoundPair> Bounds { get; } =
    [
        .. Of(view, contrast, Side.Low)
            .Zip(Of(view, contrast, Side.High), (low, high) =>
                new BoundPair(
                    ((BoundEstimand)low.Estimand).Of,
                    BoundEstimand.BoundedTerm(low.Term),
                    double.Parse(BoundEstimand.OddsOf(low.Term), CultureInfo.InvariantCulture),
                    low,
                    high
                )
            ),
    ];

    /// <summary>How far the strongest measured covariates move the odds of treatment, strongest first.</summary>
    public IReadOnlyList<DiagnosticRow> Yardstick =>
        [
            .. view
                .Study.Analyses.First(whole => whole.Outcome == view.Result.Outcome)
                .Diagnostics.Where(row => row is { Check: CovariateOdds.Name, Value: not null }),
        ];

    /// <summary>A tipping point or an E-value, unless it is missing or withheld.</summary>
    public EstimateRow? Find(Estimand robustness, string term) =>
        view.Rows(robustness, contrast.Arm).Find(row => row.Term == term && row.Estimate is not null);

    private static IEnumerable<EstimateRow> Of(AnalysisView view, ArmComparison contrast, Side side) =>
        view.Result.Estimates.Where(row =>
            row.Estimand is BoundEstimand { Of: ContrastEstimand } bound
            && bound.Side == side
            && row.Arm == contrast.Arm
        );
}
