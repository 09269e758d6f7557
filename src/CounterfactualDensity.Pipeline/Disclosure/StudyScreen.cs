using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>What may be said of a study's data as a whole. It needs no fit, so <c>check</c> says the same.</summary>
internal static class StudyScreen
{
    /// <summary>The study itself names the intervals between its breaks.</summary>
    public static bool MayName(StudyDesign design, Subgroup subgroup) =>
        subgroup.Partition is not { } partition
        || subgroup.Rows >= design.Study.MinimumCell
        || design.Study.Subgroups[Array.IndexOf(design.Data.Partitions, partition)].Breaks is not null;

    /// <summary>Whether each point mass may be named: [Atoms]. A stated value or a limit is nobody's.</summary>
    public static bool[] NamedAtoms(StudyDesign design, int index)
    {
        var outcome = design.Data.Outcomes[index];
        var spec = design.Study.Outcomes[index];
        double[] stated = [.. spec.Atoms ?? [], .. outcome.Limits.Lower, .. outcome.Limits.Upper, spec.Horizon ?? 0];
        return
        [
            .. (outcome.Grid?.Atoms ?? []).Zip(outcome.AtomRows, (value, rows) =>
                spec.Levels is not null
                || stated.Contains(value)
                || SmallCells.MayName(EstimandTerm.TextOf(value), rows, design.Study.MinimumCell)
            ),
        ];
    }

    public static OutcomeSummary Outcome(StudyDesign design, int index)
    {
        var outcome = design.Data.Outcomes[index];
        var named = NamedAtoms(design, index);
        var scale = outcome.Grid is { HasDensity: true } ? outcome.Grid.Scale : null;
        var transform = scale?.Transform ?? OutcomeTransform.None;
        return new OutcomeSummary(
            outcome.Name,
            transform.ToString().ToLowerInvariant(),
            scale?.Low,
            scale?.High,
            transform == OutcomeTransform.Asinh ? scale!.Knee : null,
            [.. (outcome.Grid?.Atoms ?? []).Where((_, atom) => named[atom])],
            scale is not null
        )
        {
            Horizon = design.Study.Outcomes[index].Horizon,
        };
    }

    public static string[] Notices(StudyDesign design) =>
        [
            .. design.Data.Notices.Select(notice =>
                notice.Rows switch
                {
                    0 => notice.Text,
                    var rows when rows < design.SmallestCell => $"Fewer than {design.SmallestCell} rows {notice.Text}",
                    var rows => $"{rows} rows {notice.Text}",
                }
            ),
            .. ReferenceNotice(design),
            .. design
                .Subgroups.Where(subgroup => !MayName(design, subgroup))
                .Select(subgroup => Reasons.RareLevels(subgroup.Partition!.Column, design.Study.MinimumCell))
                .Distinct(),
            .. design
                .Data.Outcomes.Where((_, index) => NamedAtoms(design, index).Contains(false))
                .Select(outcome => Reasons.RareValues(outcome.Name, design.Study.MinimumCell)),
        ];

    /// <summary>The file's rows, less those analysed, would count the few that were left out.</summary>
    public static DataRecord Record(StudyDesign design)
    {
        var record = design.Data.Record;
        var read = new FlowScreen(design).Read();
        return new DataRecord(record.Detected, read.Rows!.Value, record.Columns)
        {
            HasMoreRows = read.HasMoreRows,
            Matched = record.Matched,
        };
    }

    private static string[] ReferenceNotice(StudyDesign design) =>
        design.IsReferenceBySpelling
            ?
            [
                $"The reference arm is '{design.Data.Arms[design.Reference]}', only because its spelling comes first. "
                    + $"To choose, write treatment: {{column: {design.Data.Treatment}, reference: ...}}.",
            ]
            : [];
}
