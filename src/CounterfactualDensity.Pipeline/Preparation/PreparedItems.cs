using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// The bytes of the items of <see cref="PreparedData"/>. A change needs a new version of the prepare algorithm.
/// </summary>
internal static class PreparedItems
{
    public static void WriteColumn(this BinaryWriter writer, StoredColumn column) =>
        writer.WriteEach(column.Shards, writer.WriteKey);

    public static StoredColumn ReadColumn(this BinaryReader reader) => new(reader.ReadEach(Binary.ReadKey));

    public static void WriteCovariate(this BinaryWriter writer, PreparedCovariate covariate)
    {
        writer.Write(covariate.Name);
        writer.WriteKey(covariate.Key);
        writer.WriteColumn(covariate.Codes);
        writer.Write(covariate.Place);
        writer.Write(covariate.Terms);
        writer.Write(covariate.UnusualRows);
        covariate.ByArm.Write(writer);
    }

    public static PreparedCovariate ReadCovariate(BinaryReader reader) =>
        new(
            reader.ReadString(),
            reader.ReadKey(),
            reader.ReadColumn(),
            reader.ReadInt32(),
            reader.ReadInt32(),
            reader.ReadInt32(),
            CovariateByArm.Read(reader)
        );

    public static void WritePartition(this BinaryWriter writer, PreparedPartition partition)
    {
        writer.Write(partition.Column);
        writer.WriteEach(partition.Labels, writer.Write);
        writer.WriteArray(partition.Rows);
        writer.WriteColumn(partition.Codes);
    }

    public static PreparedPartition ReadPartition(BinaryReader reader) =>
        new(
            reader.ReadString(),
            reader.ReadEach(_ => reader.ReadString()),
            reader.ReadArray<int>(),
            reader.ReadColumn()
        );

    public static void WriteOutcome(this BinaryWriter writer, PreparedOutcome outcome)
    {
        writer.Write(outcome.Name);
        writer.WriteOptional(outcome.Failure, writer.Write);
        writer.WriteOptional(outcome.Values, writer.WriteColumn);
        writer.WriteOptional(outcome.Grid, grid => WriteGrid(writer, grid));
        writer.WriteEach(outcome.Observed, writer.WriteArray);
        writer.WriteArray(outcome.Limits.Lower);
        writer.WriteArray(outcome.Limits.Upper);
        writer.WriteArray(outcome.AtomRows);
        writer.Write(outcome.IsNeverNegative);
    }

    public static PreparedOutcome ReadOutcome(BinaryReader reader) =>
        new(
            reader.ReadString(),
            reader.ReadOptional(reader.ReadString),
            reader.ReadOptional(reader.ReadColumn),
            reader.ReadOptional(() => ReadGrid(reader)),
            reader.ReadEach(ArrayStorage.ReadArray<int>)
        )
        {
            Limits = new DetectionLimits(reader.ReadArray<double>(), reader.ReadArray<double>()),
            AtomRows = reader.ReadArray<int>(),
            IsNeverNegative = reader.ReadBoolean(),
        };

    public static void WriteNotice(this BinaryWriter writer, DataNotice notice)
    {
        writer.Write(notice.Text);
        writer.Write(notice.Rows);
    }

    public static DataNotice ReadNotice(BinaryReader reader) => new(reader.ReadString(), reader.ReadInt32());

    public static void WriteCaution(this BinaryWriter writer, CovariateCaution caution)
    {
        writer.WriteOptionalText(caution.Outcome);
        writer.Write(caution.Check.Name);
        writer.Write(caution.Check.Term);
        writer.Write(caution.Check.Value);
        writer.Write(caution.Check.Threshold);
        writer.WriteOptionalText(caution.Check.Caution);
    }

    public static CovariateCaution ReadCaution(BinaryReader reader) =>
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
}
