using CounterfactualDensity.Influence;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>
/// Screens the estimates of one analysis by what each says it reveals. A comparison goes wherever either arm's own
/// figure does, since the other arm and the comparison would give that back.
/// </summary>
/// <param name="ofOutcome">Every analysis of the same outcome.</param>
internal sealed class EstimateScreen(AnalysisCells cells, AnalysisCells[] ofOutcome)
{
    private IReadOnlyList<EstimateRow> Found => cells.Draft.Result.Estimates;

    public List<EstimateRow> Rows()
    {
        var rounding = new MeanRounding(cells);
        var rows = new List<EstimateRow>();
        foreach (var row in Found)
        {
            var exposure = cells.ExposureOf(row);
            if (NamesRareValue(exposure))
                continue;

            if (row.Status == ResultStatus.Suppressed || cells.Draft.Arms.Length == 0)
                rows.Add(Blank(row, row.Status, row.Note));
            else if (
                ArmsOf(row).Select(arm => Reason(row, exposure, arm)).FirstOrDefault(text => text is not null) is
                { } reason
            )
                rows.Add(Blank(row, ResultStatus.Suppressed, reason));
            else if (exposure is Exposure.Mean && row.Estimate is not null && ArmsOf(row).Any(rounding.Applies))
                rows.Add(rounding.Of(row) ?? Blank(row, ResultStatus.Suppressed, Reasons.ExactMean(cells.Minimum)));
            else
                rows.Add(row);
        }

        // A stated interval may be the very same as a pool.
        var names = rows.Select(NameOf).ToHashSet();
        rows.AddRange(PooledRows.Of(cells).Where(row => !names.Contains(NameOf(row))));
        return rows;
    }

    private static (string, string, string, string) NameOf(EstimateRow row) =>
        (row.Arm, row.Reference, row.Estimand.Name, row.Term);

    private static string[] ArmsOf(EstimateRow row) => row.Reference.Length == 0 ? [row.Arm] : [row.Arm, row.Reference];

    private static EstimateRow Blank(EstimateRow row, ResultStatus status, string note) =>
        new(row.Arm, row.Reference, row.Estimand, row.Model, row.Term) { Status = status, Note = note };

    private bool NamesRareValue(Exposure exposure) =>
        exposure is Exposure.Slot slot
        && slot.Index - cells.Draft.Counts[0].Grid.Cells is var atom
        && atom < cells.NamedAtoms.Length
        && !cells.NamedAtoms[atom];

    /// <summary>Why one arm's part in an estimate must be withheld, or null.</summary>
    private string? Reason(EstimateRow row, Exposure exposure, string label)
    {
        var minimum = cells.Minimum;
        if (cells.Shown(label) is not { } arm)
            return Reasons.Cover(minimum);

        return exposure switch
        {
            Exposure.Mean or Exposure.Distribution => arm.IsAlmostConstant ? Reasons.AlmostConstant(minimum) : null,
            Exposure.Slot slot => arm.HiddenSlots.Contains(slot.Index) ? SlotReason(arm) : null,
            Exposure.Interval interval => arm.Shows(interval) ? null : Reasons.Interval(minimum),
            Exposure.QuantileValue quantile => IsRare(row, quantile, label, arm) ? Reasons.Quantile(minimum) : null,
            Exposure.Shape => arm.HidesShape ? Reasons.Shape(cells.Design.SmallestCell) : null,
            Exposure.Subgroups subgroups => HidesAMean(subgroups, cells.ArmOf(label)) ? Reasons.Subgroups : null,
            _ => minimum > 1 ? Reasons.Undeclared : null,
        };
    }

    private string SlotReason(ArmCells arm) =>
        arm.IsAlmostConstant ? Reasons.AlmostConstant(cells.Minimum)
        : arm.IsRescaled ? Reasons.Rescaled(cells.Minimum)
        : arm.Pools is [{ HoldsAll: false }, ..] ? Reasons.Pooled(cells.Minimum)
        : Reasons.Remainder(cells.Minimum);

    private bool HidesAMean(Exposure.Subgroups subgroups, int arm) =>
        ofOutcome.Any(other =>
            other.Draft.Plan.Subgroup.Partition?.Column == subgroups.Column
            && other.Arms.TryGetValue(arm, out var own)
            && (own.IsAlmostConstant || other.CoveringArms.Contains(arm))
        );

    // A bound on a quantile is a value of the outcome too, so it goes if the arm's quantile or either bound is rare.
    private bool IsRare(EstimateRow row, Exposure.QuantileValue quantile, string label, ArmCells arm)
    {
        return IsRare(Own(Estimands.Quantile, quantile.Term), arm)
            || (
                row.Estimand is BoundEstimand
                && SensitivityModel.Sides.Any(side =>
                    IsRare(Own(new BoundEstimand(Estimands.Quantile, side), row.Term), arm)
                )
            );

        EstimateRow? Own(Estimand estimand, string term) =>
            Found.FirstOrDefault(own => own.Term == term && own.Arm == label && own.Estimand == estimand);
    }

    // A quantile on a withheld point mass, or beyond the range with it, brackets that probability.
    private bool IsRare(EstimateRow? own, ArmCells arm)
    {
        if (own is null)
            return cells.Minimum > 1;
        if (own.Estimate is not { } value)
            return false;

        var grid = arm.Grid;
        var slot = value == grid.Scale.Low && !grid.Atoms.Contains(value) ? grid.Slots - 2 : grid.SlotOf(value);
        var isAmongFew = SmallCells.IsSmall(arm.Counts.InCells, cells.Minimum);
        return arm.HiddenSlots.Contains(slot)
            || new[] { value, own.Lower ?? value, own.Upper ?? value }.Any(y =>
                cells.IsUnnamed(y) || (isAmongFew && !grid.Atoms.Contains(y))
            );
    }
}
