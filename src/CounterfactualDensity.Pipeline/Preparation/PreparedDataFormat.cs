using CounterfactualDensity.Data;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// The bytes of <see cref="PreparedData"/>. A change here needs a new version of the prepare algorithm.
/// </summary>
internal static class PreparedDataFormat
{
    public static void Write(BinaryWriter writer, PreparedData data)
    {
        WriteRecord(writer, data.Record);
        writer.WriteArray(data.Missing);
        writer.Write(data.Treatment);
        writer.WriteEach(data.Arms, writer.Write);
        writer.WriteEach(data.ArmCodes, writer.Write);
        writer.WriteArray(data.ArmRows);
        writer.WriteColumn(data.Arm);
        writer.WriteOptional(data.Weight, writer.WriteColumn);
        writer.WriteOptional(data.Cluster, writer.WriteColumn);
        writer.WriteEach(data.Covariates, writer.WriteCovariate);
        writer.WriteEach(data.Partitions, writer.WritePartition);
        writer.WriteEach(data.Outcomes, writer.WriteOutcome);
        writer.WriteEach(data.Repeats, writer.WriteColumn);
        writer.WriteEach(data.Halves, writer.WriteColumn);
        data.LeftOut.Write(writer);
        writer.WriteEach(data.Notices, writer.WriteNotice);
        writer.WriteEach(data.Cautions, writer.WriteCaution);
        writer.WriteEach(data.Summaries, summary => summary.Write(writer));
    }

    public static PreparedData Read(BinaryReader reader) =>
        new(
            ReadRecord(reader),
            reader.ReadArray<int>(),
            reader.ReadString(),
            ReadNames(reader),
            ReadNames(reader),
            reader.ReadArray<int>(),
            reader.ReadColumn(),
            reader.ReadOptional(reader.ReadColumn),
            reader.ReadOptional(reader.ReadColumn),
            reader.ReadEach(PreparedItems.ReadCovariate),
            reader.ReadEach(PreparedItems.ReadPartition),
            reader.ReadEach(PreparedItems.ReadOutcome),
            reader.ReadEach(PreparedItems.ReadColumn),
            reader.ReadEach(PreparedItems.ReadColumn),
            LeftOutRows.Read(reader),
            reader.ReadEach(PreparedItems.ReadNotice),
            reader.ReadEach(PreparedItems.ReadCaution),
            reader.ReadEach(ColumnSummary.Read)
        );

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
