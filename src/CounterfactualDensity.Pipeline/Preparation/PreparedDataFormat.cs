using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// The bytes of <see cref="PreparedData"/>. A change here needs a new version of the prepare algorithm.
/// </summary>
internal static class PreparedDataFormat
{
    public static void Write(BinaryWriter writer, PreparedData data)
    {
        void Column(StoredColumn column) => writer.WriteEach(column.Shards, writer.WriteKey);

        WriteRecord(writer, data.Record);
        writer.WriteArray(data.Missing);
        writer.Write(data.Treatment);
        writer.WriteEach(data.Arms, writer.Write);
        writer.WriteEach(data.ArmCodes, writer.Write);
        writer.WriteArray(data.ArmRows);
        Column(data.Arm);
        writer.WriteOptional(data.Weight, Column);
        writer.WriteOptional(data.Cluster, Column);
        writer.WriteEach(data.Covariates, covariate =>
        {
            writer.Write(covariate.Name);
            Column(covariate.Codes);
            writer.Write(covariate.Place);
            writer.Write(covariate.Terms);
            writer.Write(covariate.UnusualRows);
            covariate.ByArm.Write(writer);
        });
        writer.WriteEach(data.Partitions, partition =>
        {
            writer.Write(partition.Column);
            writer.WriteEach(partition.Labels, writer.Write);
            writer.WriteArray(partition.Rows);
            Column(partition.Codes);
        });
        writer.WriteEach(data.Outcomes, outcome =>
        {
            writer.Write(outcome.Name);
            writer.WriteOptional(outcome.Failure, writer.Write);
            writer.WriteOptional(outcome.Values, Column);
            writer.WriteOptional(outcome.Grid, grid => WriteGrid(writer, grid));
            writer.WriteEach(outcome.Observed, writer.WriteArray);
            writer.WriteArray(outcome.Limits.Lower);
            writer.WriteArray(outcome.Limits.Upper);
            writer.WriteArray(outcome.AtomRows);
            writer.Write(outcome.IsNeverNegative);
        });
        writer.WriteEach(data.Repeats, Column);
        writer.WriteEach(data.Halves, Column);
        data.LeftOut.Write(writer);
        writer.WriteEach(data.Notices, notice =>
        {
            writer.Write(notice.Text);
            writer.Write(notice.Rows);
        });
        writer.WriteEach(data.Cautions, caution =>
        {
            writer.WriteOptionalText(caution.Outcome);
            writer.Write(caution.Check.Name);
            writer.Write(caution.Check.Term);
            writer.Write(caution.Check.Value);
            writer.Write(caution.Check.Threshold);
            writer.WriteOptionalText(caution.Check.Caution);
        });
        writer.WriteEach(data.Summaries, summary => summary.Write(writer));
    }

    public static PreparedData Read(BinaryReader reader)
    {
        StoredColumn Column() => new(reader.ReadEach(Binary.ReadKey));

        return new PreparedData(
            ReadRecord(reader),
            reader.ReadArray<int>(),
            reader.ReadString(),
            reader.ReadEach(_ => reader.ReadString()),
            reader.ReadEach(_ => reader.ReadString()),
            reader.ReadArray<int>(),
            Column(),
            reader.ReadOptional(Column),
            reader.ReadOptional(Column),
            reader.ReadEach(_ => new PreparedCovariate(
                reader.ReadString(),
                Column(),
                reader.ReadInt32(),
                reader.ReadInt32(),
                reader.ReadInt32(),
                CovariateByArm.Read(reader)
            )),
            reader.ReadEach(_ => new PreparedPartition(
                reader.ReadString(),
                reader.ReadEach(_ => reader.ReadString()),
                reader.ReadArray<int>(),
                Column()
            )),
            reader.ReadEach(_ => new PreparedOutcome(
                reader.ReadString(),
                reader.ReadOptional(reader.ReadString),
                reader.ReadOptional(Column),
                reader.ReadOptional(() => ReadGrid(reader)),
                reader.ReadEach(ArrayStorage.ReadArray<int>)
            )
            {
                Limits = new DetectionLimits(reader.ReadArray<double>(), reader.ReadArray<double>()),
                AtomRows = reader.ReadArray<int>(),
                IsNeverNegative = reader.ReadBoolean(),
            }),
            reader.ReadEach(_ => Column()),
            reader.ReadEach(_ => Column()),
            LeftOutRows.Read(reader),
            reader.ReadEach(_ => new DataNotice(reader.ReadString(), reader.ReadInt32())),
            reader.ReadEach(ReadCaution),
            reader.ReadEach(ColumnSummary.Read)
        );
    }

    private static CovariateCaution ReadCaution(BinaryReader reader) =>
        new(
            reader.ReadOptionalText(),
            new Check(
                null,
                reader.ReadString(),
                reader.ReadString(),
                reader.ReadDouble(),
                reader.ReadDouble(),
                reader.ReadOptionalText()
            )
        );

    public static void WriteGrid(BinaryWriter writer, OutcomeGrid grid)
    {
        writer.Write((int)grid.Scale.Transform);
        writer.Write(grid.Scale.Low);
        writer.Write(grid.Scale.High);
        writer.Write(grid.Scale.Knee);
        writer.WriteArray(grid.Edges);
        writer.WriteArray(grid.Atoms);
        writer.Write(grid.Centre);
        writer.Write(grid.Spread);
        writer.WriteEach(grid.Heaps, heap =>
        {
            writer.Write(heap.Value);
            writer.Write(heap.Share);
        });
        writer.WriteOptional(grid.Timeline, timeline => timeline.Write(writer));
    }

    private static OutcomeGrid ReadGrid(BinaryReader reader) =>
        new(
            new OutcomeScale(
                (OutcomeTransform)reader.ReadInt32(),
                reader.ReadDouble(),
                reader.ReadDouble(),
                reader.ReadDouble()
            ),
            reader.ReadArray<double>(),
            reader.ReadArray<double>(),
            reader.ReadDouble(),
            reader.ReadDouble()
        )
        {
            Heaps = reader.ReadEach(_ => new Heap(reader.ReadDouble(), reader.ReadDouble())),
            Timeline = reader.ReadOptional(() => Timeline.Read(reader)),
        };

    private static void WriteRecord(BinaryWriter writer, DataRecord record)
    {
        record.Detected.Write(writer);
        writer.Write(record.Rows);
        writer.WriteEach([.. record.Columns], column =>
        {
            writer.Write(column.Name);
            writer.Write(column.Type);
            writer.Write(column.Levels);
        });
        writer.WriteOptional(record.Matched, matched =>
        {
            writer.WriteEach([.. matched.Covariates], writer.Write);
            writer.WriteEach([.. matched.Categorical], writer.Write);
        });
    }

    private static DataRecord ReadRecord(BinaryReader reader) =>
        new(
            ReadOptions.Read(reader),
            reader.ReadInt64(),
            reader.ReadEach(_ => new ColumnRecord(reader.ReadString(), reader.ReadString(), reader.ReadInt32()))
        )
        {
            Matched = reader.ReadOptional(() => new MatchedColumns(ReadNames(reader), ReadNames(reader))),
        };

    private static string[] ReadNames(BinaryReader reader) => reader.ReadEach(_ => reader.ReadString());
}
