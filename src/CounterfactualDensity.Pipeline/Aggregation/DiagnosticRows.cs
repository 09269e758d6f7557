using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>The checks of one analysis and its overlap plot.</summary>
internal sealed class DiagnosticRows
{
    private const double MostWithoutTreatment = 0.05;

    private readonly AnalysisPlan _analysis;
    private readonly DiagnosticSums _sums;

    public DiagnosticRows(AnalysisPlan analysis, DiagnosticSums sums)
    {
        _analysis = analysis;
        _sums = sums;

        var checks = Diagnostics
            .Checks.Of(sums, [.. Design.Data.Covariates.Select(covariate => covariate.Name)])
            .Concat(FollowUpChecks.Of(sums, analysis.Outcome.Outcome.Grid!.Timeline))
            .Concat(CovariateChecks())
            .Concat(MissingTreatment());
        Checks = [.. checks.Where(check => check.Arm is not { } arm || analysis.Arms.Contains(arm))];
    }

    public ArmCaution[] Cautions =>
        field ??= [
            .. Checks
                .Where(check => check.Caution is not null)
                .Select(check => new ArmCaution(check.Arm, check.Caution!))
                .Distinct(),
        ];

    private IReadOnlyList<Check> Checks { get; }

    private StudyDesign Design => _analysis.Design;

    /// <summary>The rows with an outcome, in the whole study.</summary>
    private int Observed => _analysis.Outcome.Outcome.Observed[0].Sum();

    public DiagnosticRow[] Rows() =>
        [
            .. Checks.Select(check => new DiagnosticRow(
                check.Arm is { } arm ? Design.Data.Arms[arm] : "",
                check.Name,
                check.Term,
                RowWriter.Finite(check.Value),
                RowWriter.Finite(check.Threshold),
                check.Caution is null ? ResultStatus.Ok : ResultStatus.Caution,
                check.Caution ?? ""
            )),
        ];

    /// <summary>With two arms, one plot tells all.</summary>
    public OverlapHistogram[] Overlap() =>
        [
            .. _analysis
                .Contrasts.Concat(Design.Data.Arms.Length > 2 ? _analysis.Arms : [])
                .Distinct()
                .Order()
                .Select(arm => new OverlapHistogram(
                    Design.Data.Arms[arm],
                    Shares(arm, inArm: true),
                    Shares(arm, inArm: false)
                )),
        ];

    private double?[] Shares(int arm, bool inArm)
    {
        var counts = _sums.OverlapCounts(arm, inArm).ToArray();
        var total = Math.Max(counts.Sum(), 1);
        return Array.ConvertAll(counts, count => (double?)(count / total));
    }

    private IEnumerable<Check> CovariateChecks()
    {
        var outcome = _analysis.Outcome.Outcome.Name;
        var failed = Design
            .Data.Cautions.Where(caution => (caution.Outcome ?? outcome) == outcome)
            .Select(caution => caution.Check)
            .Append(TermCount.Check(Design.Data.Terms, Observed))
            .OfType<Check>();

        // With known propensities and every outcome seen whole, there is no confounding to leave.
        var isConfounded = Design.Settings.Known is null || Observed < Design.Data.Rows || _sums.FollowUp is not null;
        return failed.Where(check => isConfounded || check.Name is not (UnseenLevels.Name or TermCount.Name));
    }

    private IEnumerable<Check> MissingTreatment()
    {
        if (Design.Data.WithoutTreatment == 0)
            yield break;
        var share = Design.Data.WithoutTreatment / (double)(Design.Data.WithoutTreatment + Design.Data.Rows);
        yield return new Check(
            null,
            "missing_treatment",
            "",
            share,
            MostWithoutTreatment,
            share > MostWithoutTreatment
                ? "Many rows have no treatment and are left out, so the estimate describes only those that have one."
                : null
        );
    }
}
