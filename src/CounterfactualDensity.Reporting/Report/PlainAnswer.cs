using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Views;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Report;

/// <summary>
/// A contrast in sentences. It never calls two arms the same: a test that does not reject is only no clear difference.
/// </summary>
internal static class PlainAnswer
{
    private const int MostAtoms = 2;

    public static string Verdict(AnalysisView view, ArmComparison contrast)
    {
        var arms = $"{view.ArmLabel(contrast.Arm)} and {view.ArmLabel(contrast.Reference)}";
        var outcome = view.Result.Outcome;
        if (contrast.Rows.All(row => row.Estimate is null))
            return $"There is no comparison of {arms}.";
        if (contrast is not { EqualityP: { } p, EqualityTest: { } test })
            return $"{outcome} under {arms}:";

        var isAdjusted = test.PValue is not null && NumberText.PValue(test.PValue) != NumberText.PValue(p);
        var evidence = (isAdjusted ? $"{P(test.PValue)}; adjusted {P(p)}" : P(p)) + Flag(test);
        var subject = view.Kind == OutcomeKind.Risk ? "risk" : "distribution";
        if (p <= 1 - view.Study.Level)
            return $"The {subject} of {outcome} differs between {arms} ({evidence}).";
        return test.PValue <= 1 - view.Study.Level
            ? $"The {subject} of {outcome} may differ between {arms}, "
                + $"but the evidence does not survive adjustment for the study's many tests ({evidence})."
            : $"The test of equal {subject}s finds no clear difference in {outcome} "
                + $"between {arms} ({evidence}). That does not show that there is none.";
    }

    public static List<string> Findings(AnalysisView view, ArmComparison contrast)
    {
        var findings = LatestRisk(view, contrast);
        var atoms = contrast.Rows.Where(row => row is { Estimand: AtomDifference, Estimate: not null }).ToList();
        if (contrast.MeanDifference is { Estimate: not null } mean)
            findings.Add(Comparison(view, mean));
        if (view.Kind == OutcomeKind.Risk)
            return contrast.MeanRatio is { Estimate: not null } ratio
                ? [.. findings, RiskRatio(view, ratio)]
                : findings;
        var median = contrast.Rows.FirstOrDefault(row =>
            row is { Estimand: QuantileDifference, Term: ArmQuantile.Median, Estimate: not null }
        );
        if (median is not null)
            findings.Add(Comparison(view, median));
        if (atoms.Count <= MostAtoms && view.Kind == OutcomeKind.Amount)
            findings.AddRange(atoms.Select(atom => Comparison(view, atom)));

        var difference = view.Result.Densities.FirstOrDefault(curve =>
            curve.Arm == contrast.Arm && curve.Reference.Length > 0
        );
        // Where the arms differ is no finding unless they do. Fewer late events may only mean more early ones.
        if (
            difference is not null
            && view.Kind != OutcomeKind.Time
            && contrast.EqualityP <= 1 - view.Study.Level
            && DifferingRanges.Of(view, difference) is { Count: > 0 } ranges
        )
            findings.Add(Ranges(view, contrast, ranges));
        if (contrast.Distance is { Estimate: not null } distance)
        {
            var name = Labels.Quantity(distance);
            var belowZero =
                distance.Estimate < 0
                    ? " An estimate below zero arises when the distance is small beside its noise."
                    : "";
            findings.Add(
                $"{name} between the densities: "
                    + $"{Cells.Typeset(NumberText.Estimate(distance))}{Interval(view, distance)}.{belowZero}"
            );
        }

        return findings;
    }

    private static string Comparison(AnalysisView view, EstimateRow difference)
    {
        var estimand = ((ContrastEstimand)difference.Estimand).OfArm;
        var label = estimand.LabelFor(view.Kind) ?? estimand.Label(difference.Term);
        var subject = $"The {char.ToLowerInvariant(label[0])}{label[1..]}";
        string? Level(string arm) =>
            view.Rows(estimand, arm).Find(row => row.Term == difference.Term && row.Estimate is not null) is { } row
                ? Cells.Typeset(NumberText.Estimate(row, difference))
                : null;

        var levels = (Level(difference.Arm), Level(difference.Reference)) is ({ } arm, { } reference)
            ? $"is {arm} under {view.ArmLabel(difference.Arm)} against {reference}, a difference of"
            : "differs by";
        return $"{subject} {levels} {Cells.Typeset(NumberText.Estimate(difference))}{Interval(view, difference)}.";
    }

    /// <summary>Of a time to an event, the risk at the last of its times that is shown. Otherwise nothing.</summary>
    private static List<string> LatestRisk(AnalysisView view, ArmComparison contrast)
    {
        var shown = contrast.Rows.Where(row => row.Estimate is not null).ToList();
        if (shown.FindLast(row => row.Estimand == Estimands.EventRiskDifference) is not { } difference)
            return [];
        var ratios = shown.Where(row => row.Estimand == Estimands.EventRiskRatio && row.Term == difference.Term);
        return [Comparison(view, difference), .. ratios.Select(ratio => RiskRatio(view, ratio))];
    }

    private static string RiskRatio(AnalysisView view, EstimateRow ratio) =>
        $"The risk ratio is {NumberText.Estimate(ratio)}{Interval(view, ratio)}.";

    private static string Ranges(AnalysisView view, ArmComparison contrast, List<DifferingRange> differing)
    {
        var clauses = new List<string>();
        void Add(bool higher, string direction)
        {
            var ranges = differing.Where(range => range.Higher == higher).Select(Range).ToList();
            if (ranges.Count > 0)
                clauses.Add($"{direction} likely {Labels.List(ranges)}");
        }

        Add(higher: true, "more");
        Add(higher: false, "less");
        bool IsCompared(string arm) => arm == contrast.Arm || arm == contrast.Reference;

        var isCautioned = view.HasProjections
            ? view.Result.Models.Any(model =>
                model is { Chosen: true, Status: ResultStatus.Caution } && IsCompared(model.Arm)
            )
            : view.Rows(Estimands.DensityFreedom)
                .Exists(row => row.Status == ResultStatus.Caution && IsCompared(row.Arm));
        return $"Under {view.ArmLabel(contrast.Arm)}, {(view.HasProjections ? "by the chosen models, " : "")}"
            + $"values are {string.Join(", and ", clauses)}{(isCautioned ? " (caution)" : "")}.";
    }

    private static string Range(DifferingRange range)
    {
        var from = NumberText.Rough(range.From, range.To - range.From);
        var to = NumberText.Rough(range.To, range.To - range.From);
        return Cells.Typeset(from == to ? "near " + from : $"from {from} to {to}");
    }

    private static string Interval(AnalysisView view, EstimateRow row) =>
        NumberText.Interval(row) is { Length: > 0 } interval
            ? $" ({view.Level} interval {Cells.Typeset(interval)}{Flag(row)})"
        : row.Status == ResultStatus.Caution ? " (caution)"
        : "";

    private static string Flag(EstimateRow row) => row.Status == ResultStatus.Caution ? "; caution" : "";

    private static string P(double? p) => p < 0.001 ? "p\u00A0<\u00A00.001" : "p\u00A0=\u00A0" + NumberText.PValue(p);
}
