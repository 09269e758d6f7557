using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>The artifact of the task for one group of <see cref="StudyColumns"/>.</summary>
/// <param name="MissingCounts">See <see cref="StudyTable.MissingCounts"/>.</param>
/// <param name="Cohort">Only of the cohort's group, which has no <paramref name="Columns"/>.</param>
internal sealed record GroupFindings(
    TypingEvidence Evidence,
    int[] MissingCounts,
    PreparedCohort? Cohort,
    PreparedColumns? Columns
)
{
    public static GroupFindings Read(BinaryReader reader) =>
        new(
            TypingEvidence.Read(reader),
            reader.ReadArray<int>(),
            reader.ReadOptional(() => ReadCohort(reader)),
            reader.ReadOptional(() => ReadColumns(reader))
        );

    public void Write(BinaryWriter writer)
    {
        Evidence.Write(writer);
        writer.WriteArray(MissingCounts);
        writer.WriteOptional(Cohort, cohort => WriteCohort(writer, cohort));
        writer.WriteOptional(Columns, columns => WriteColumns(writer, columns));
    }

    private static PreparedCohort ReadCohort(BinaryReader reader) =>
        new(
            reader.ReadEach(_ => reader.ReadString()),
            reader.ReadEach(_ => reader.ReadString()),
            reader.ReadArray<int>(),
            reader.ReadColumn(),
            reader.ReadOptional(reader.ReadColumn),
            reader.ReadOptional(reader.ReadColumn),
            reader.ReadEach(PreparedItems.ReadPartition),
            reader.ReadEach(PreparedItems.ReadColumn),
            reader.ReadEach(PreparedItems.ReadColumn),
            LeftOutRows.Read(reader),
            reader.ReadEach(PreparedItems.ReadNotice),
            reader.ReadEach(ColumnSummary.Read)
        );

    private static void WriteCohort(BinaryWriter writer, PreparedCohort cohort)
    {
        writer.WriteEach(cohort.Arms, writer.Write);
        writer.WriteEach(cohort.ArmCodes, writer.Write);
        writer.WriteArray(cohort.ArmRows);
        writer.WriteColumn(cohort.Arm);
        writer.WriteOptional(cohort.Weight, writer.WriteColumn);
        writer.WriteOptional(cohort.Cluster, writer.WriteColumn);
        writer.WriteEach(cohort.Partitions, writer.WritePartition);
        writer.WriteEach(cohort.Repeats, writer.WriteColumn);
        writer.WriteEach(cohort.Halves, writer.WriteColumn);
        cohort.LeftOut.Write(writer);
        writer.WriteEach(cohort.Notices, writer.WriteNotice);
        writer.WriteEach(cohort.Summaries, summary => summary.Write(writer));
    }

    private static PreparedColumns ReadColumns(BinaryReader reader) =>
        new()
        {
            Outcomes = [.. reader.ReadEach(PreparedItems.ReadOutcome)],
            Covariates = [.. reader.ReadEach(PreparedItems.ReadCovariate)],
            OutcomeSummaries = [.. reader.ReadEach(ColumnSummary.Read)],
            CovariateSummaries = [.. reader.ReadEach(ColumnSummary.Read)],
            BinningNotices = [.. reader.ReadEach(PreparedItems.ReadNotice)],
            CheckNotices = [.. reader.ReadEach(PreparedItems.ReadNotice)],
            Cautions = [.. reader.ReadEach(PreparedItems.ReadCaution)],
            OutcomeRanks = [.. reader.ReadEach(_ => new OutcomeCopy(reader))],
            FirstRows = [.. reader.ReadEach(BinnedColumn.Read)],
        };

    private static void WriteColumns(BinaryWriter writer, PreparedColumns columns)
    {
        writer.WriteEach([.. columns.Outcomes], writer.WriteOutcome);
        writer.WriteEach([.. columns.Covariates], writer.WriteCovariate);
        writer.WriteEach([.. columns.OutcomeSummaries], summary => summary.Write(writer));
        writer.WriteEach([.. columns.CovariateSummaries], summary => summary.Write(writer));
        writer.WriteEach([.. columns.BinningNotices], writer.WriteNotice);
        writer.WriteEach([.. columns.CheckNotices], writer.WriteNotice);
        writer.WriteEach([.. columns.Cautions], writer.WriteCaution);
        writer.WriteEach([.. columns.OutcomeRanks], ranks => ranks.Write(writer));
        writer.WriteEach([.. columns.FirstRows], rows => rows.Write(writer));
    }
}
