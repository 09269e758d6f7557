using CounterfactualDensity.Data.Cells;

namespace CounterfactualDensity.Data.Shares;

/// <summary>What reading one share showed, beside its cells.</summary>
/// <param name="Options">As given and detected. The encoding is null if nothing in the share settles it.</param>
/// <param name="Sample">See <see cref="RawTable.Sample"/>. Only the first share has one.</param>
/// <param name="Columns">One for each distinct column.</param>
/// <param name="PackedBytes">With <paramref name="ExpandedBytes"/>, what counts toward the limit on expansion.</param>
internal sealed record ShareSummary(
    string File,
    ReadOptions Options,
    string[] Header,
    string[][] Sample,
    int Rows,
    (int Runs, Absences Absences)[] Columns,
    long PackedBytes,
    long ExpandedBytes
)
{
    public static ShareSummary Of(RawTable table) =>
        new(
            table.File,
            table.Options,
            [.. table.Header],
            table.Share is { Index: 0 } ? [.. table.Sample] : [],
            table.Rows,
            [.. table.Columns.Distinct().Select(column => (column.Cells.Runs, column.Absences))],
            table.Expansion.Packed,
            table.Expansion.Added
        );

    public static ShareSummary Read(BinaryReader reader)
    {
        string[] Texts() => BinaryLists.ReadList(reader, reader.ReadString);

        return new ShareSummary(
            reader.ReadString(),
            ReadOptions.Read(reader),
            Texts(),
            BinaryLists.ReadList(reader, Texts),
            reader.ReadInt32(),
            BinaryLists.ReadList(reader, () => (reader.ReadInt32(), Absences.Read(reader))),
            reader.ReadInt64(),
            reader.ReadInt64()
        );
    }

    public void Write(BinaryWriter writer)
    {
        void Texts(string[] texts) => BinaryLists.WriteList(writer, texts, writer.Write);

        writer.Write(File);
        Options.Write(writer);
        Texts(Header);
        BinaryLists.WriteList(writer, Sample, Texts);
        writer.Write(Rows);
        BinaryLists.WriteList(writer, Columns, column =>
        {
            writer.Write(column.Runs);
            column.Absences.Write(writer);
        });
        writer.Write(PackedBytes);
        writer.Write(ExpandedBytes);
    }

    /// <summary>Whether both took the file for the same table.</summary>
    public bool AgreesWith(ShareSummary other) => Layout == other.Layout && Header.SequenceEqual(other.Header);

    private (string?, string?, int?, bool?) Layout =>
        (Options.Format, Options.Delimiter, Options.HeaderLine, Options.RowNames);
}
