using CounterfactualDensity.Pipeline.Aggregation;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>
/// All rows less the subgroups of a column leave the subgroups that are withheld, and the rows that are in none. Where
/// those are few, the smallest other subgroup withholds the same figure.
/// </summary>
internal static class SubgroupCover
{
    /// <param name="analyses">Those of one outcome, starting with all rows.</param>
    /// <returns>The columns in which a size is withheld for another's sake.</returns>
    public static List<string> Apply(AnalysisCells[] analyses)
    {
        var all = analyses[0];
        var columns = new List<string>();
        foreach (var partition in all.Design.Data.Partitions)
        {
            var subgroups = Array.FindAll(analyses, other =>
                other.Draft.Plan.Subgroup.Partition == partition && other.Arms.Count > 0
            );
            foreach (var arm in all.Arms.Keys.Where(all.IsUnadjusted))
                CoverEstimates(all, subgroups, arm);

            CoverBlanks(all, subgroups);
            var covers = SizeCovers(all, subgroups, partition).FindAll(subgroup => !subgroup.HidesSize);
            covers.ForEach(subgroup => subgroup.HidesSize = true);
            if (covers.Count > 0)
                columns.Add(partition.Column);
        }

        return columns;
    }

    private static List<AnalysisCells> SizeCovers(
        AnalysisCells all,
        AnalysisCells[] subgroups,
        PreparedPartition partition
    )
    {
        if (partition.Rows.Any(rows => SmallCells.IsSmall(rows, all.Minimum)))
            return [.. subgroups];

        // The rows that are in no subgroup, and then each arm's rows that are in no estimate.
        List<AnalysisCells?> covers =
        [
            Cover(all, subgroups, subgroup => subgroup.Draft.Plan.Subgroup.Rows),
            .. all.Arms.Keys.Select(arm =>
                Cover(all, Showing(subgroups, arm), subgroup => subgroup.Arms[arm].Counts.Observed)
            ),
        ];
        return [.. covers.OfType<AnalysisCells>()];
    }

    // Plain shares and means add up exactly, so the few rows' outcomes would follow. The cover withholds its arm.
    private static void CoverEstimates(AnalysisCells all, AnalysisCells[] subgroups, int arm)
    {
        var everything = new Exposure.Interval(double.NegativeInfinity, double.PositiveInfinity);
        Exposure[] events = [everything, .. all.Arms[arm].ShownEvents];
        AnalysisCells? NextCover() =>
            events
                .Select(values =>
                    Cover(all, Showing(subgroups, arm), subgroup => RowsIn(subgroup.Arms[arm].Counts, values))
                )
                .FirstOrDefault(cover => cover is not null);

        while (NextCover() is { } cover)
        {
            cover.CoveringArms.Add(arm);
            cover.HidesSize = true;
        }
    }

    private static void CoverBlanks(AnalysisCells all, AnalysisCells[] subgroups)
    {
        var shares = all.Draft.Result.Diagnostics.Where(row =>
            DiagnosticScreen.Blanks(all, row) >= Math.Max(all.Minimum, 1)
        );
        foreach (var share in shares)
        {
            DiagnosticRow? Own(AnalysisCells subgroup) =>
                subgroup.Draft.Result.Diagnostics.FirstOrDefault(row =>
                    row.Check == share.Check && row.Arm == share.Arm && row.Term == share.Term
                );

            var cover = Cover(all, subgroups, subgroup =>
                Own(subgroup) is { } row ? DiagnosticScreen.Blanks(subgroup, row)!.Value : 0
            );
            cover?.CoveringChecks.Add(Own(cover)!);
        }
    }

    private static AnalysisCells[] Showing(AnalysisCells[] subgroups, int arm) =>
        Array.FindAll(subgroups, subgroup => subgroup.ShownArms.Contains(arm));

    private static AnalysisCells? Cover(
        AnalysisCells all,
        AnalysisCells[] subgroups,
        Func<AnalysisCells, double> rowsIn
    )
    {
        double[] parts = [.. subgroups.Select(rowsIn)];
        return Complement.Cover(parts, rowsIn(all) - parts.Sum(), all.Minimum) is { } cover ? subgroups[cover] : null;
    }

    private static double RowsIn(ArmCounts counts, Exposure values) =>
        values switch
        {
            Exposure.Slot slot => counts.Rows[slot.Index],
            Exposure.Interval interval => counts.AtMost(interval.High) - counts.AtMost(interval.Low),
            _ => throw new ArgumentException("It is no set of values.", nameof(values)),
        };
}
