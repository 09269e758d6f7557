using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Sensitivity;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>
/// Screens the checks of one analysis. A share of blanks is a count of people, and a threshold that allows for noise is
/// a function of one. A withheld check keeps its caution.
/// </summary>
internal static class DiagnosticScreen
{
    private const string MissingOutcome = "missing_outcome";
    private const string MissingCovariate = "missing_covariate";

    public static DiagnosticRow[] Rows(AnalysisCells cells) =>
        [
            .. from row in cells.Draft.Result.Diagnostics
            where row.Arm.Length == 0 || cells.Shown(row.Arm) is not null
            select Screened(cells, row),
        ];

    /// <summary>The rows that a share of blanks counts, or the events. Null for any other check.</summary>
    public static double? Blanks(AnalysisCells cells, DiagnosticRow row) =>
        row.Check switch
        {
            MissingOutcome when cells.Draft.Counts[cells.ArmOf(row.Arm)] is var arm => arm.Assigned - arm.Observed,

            // The share is weighted, and a light row must not round to none.
            MissingCovariate => row.Value is > 1e-12 and var share ? Math.Max(Math.Round(share * cells.Scored), 1) : 0,
            FollowUpChecks.Events => row.Value,
            _ => null,
        };

    private static DiagnosticRow Screened(AnalysisCells cells, DiagnosticRow row)
    {
        var revealsCount = RevealsCount(cells, row);
        if (revealsCount ?? cells.Minimum > 1)
        {
            var reason = revealsCount is null ? Reasons.Undeclared : Reasons.Count(cells.Minimum);
            return row.Status == ResultStatus.Caution
                ? new DiagnosticRow(row.Arm, row.Check, row.Term, null, null, row.Status, row.Note)
                : new DiagnosticRow(row.Arm, row.Check, row.Term, null, null, ResultStatus.Suppressed, reason);
        }

        // With every digit, a share or a threshold gives the size back.
        return cells.HidesSize && cells.Minimum > 1
            ? row with
            {
                Value = Rounding.ToTwoDigits(row.Value),
                Threshold = Rounding.ToTwoDigits(row.Threshold),
            }
            : row;
    }

    // Null for a check that is not known here.
    private static bool? RevealsCount(AnalysisCells cells, DiagnosticRow row)
    {
        var data = cells.Design.Data;
        return row.Check switch
        {
            MissingOutcome => HidesMissingOutcomes(),
            MissingCovariate => HidesBlanks(row) || IsSmall(cells.Scored - Blanks(cells, row)!.Value),
            "missing_treatment" => IsSmall(data.WithoutTreatment),
            TermCount.Name => IsSmall(data.Rows - cells.Draft.Plan.Outcome.Outcome.Observed[0].Sum()),
            "effective_sample_size" => cells.IsUnadjusted(cells.ArmOf(row.Arm))
                && cells.Minimum > 1
                && (cells.HidesSize || HidesMissingOutcomes()),
            "held_out_fit" => row.Term != "treatment"
                && (HidesMissingOutcomes() || (row.Term == "outcome" && IsAlmostConstant())),
            FollowUpChecks.Events => HidesBlanks(row) || cells.Shown(row.Arm)!.HiddenSlots.Count > 0,
            FollowUpChecks.Uncensored => IsSmall(cells.Shown(row.Arm)!.Counts.Censored),
            FollowUpChecks.BeyondFollowUp => false,
            OutcomeBalance.Name => IsAlmostConstant(),
            "balance_before" or "balance_after" or CovariateOdds.Name => cells.RareCovariates.Contains(row.Term),
            "overlap" or "clipped_share" or "effective_clusters" => false,
            OutcomeCopy.Name or UnseenLevels.Name or OutcomeReading.MissingCode or OutcomeReading.DetectionLimit =>
                false,
            ColumnChecks.SelectedOnOutcome or ColumnChecks.BlankTimes => false,
            _ => null,
        };

        bool IsSmall(double rows) => SmallCells.IsSmall(rows, cells.Minimum);

        bool IsAlmostConstant() => cells.Shown(row.Arm)!.IsAlmostConstant;

        bool HidesBlanks(DiagnosticRow share) =>
            IsSmall(Blanks(cells, share)!.Value) || cells.CoveringChecks.Contains(share);

        bool HidesMissingOutcomes() =>
            cells.Draft.Result.Diagnostics.Any(other =>
                other.Check == MissingOutcome && other.Arm == row.Arm && HidesBlanks(other)
            );
    }
}
