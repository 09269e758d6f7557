using CounterfactualDensity.Data.Cells;

namespace CounterfactualDensity.Data.Columns;

/// <param name="Index">The column's place in the file.</param>
/// <param name="Spellings">Null unless they were collected in full.</param>
internal sealed record ColumnEvidence(int Index, ColumnProfile Profile, Spellings? Spellings, Absences Absences);

/// <summary>
/// What passes over some columns' cells found, so that another process can type them without the cells.
/// </summary>
/// <param name="MarkOfFile">What these columns took the file's decimal mark to be, if one of them had to know.</param>
internal sealed record TypingEvidence(ColumnEvidence[] Columns, char? MarkOfFile)
{
    public static TypingEvidence Read(BinaryReader reader) =>
        new(
            BinaryLists.ReadList(reader, () =>
                new ColumnEvidence(
                    reader.ReadInt32(),
                    ColumnProfile.Read(reader),
                    reader.ReadBoolean() ? Spellings.Read(reader) : null,
                    Absences.Read(reader)
                )
            ),
            reader.ReadInt32() is >= 0 and var mark ? (char)mark : null
        );

    public void Write(BinaryWriter writer)
    {
        BinaryLists.WriteList(writer, Columns, column =>
        {
            writer.Write(column.Index);
            column.Profile.Write(writer);
            writer.Write(column.Spellings is not null);
            column.Spellings?.Write(writer);
            column.Absences.Write(writer);
        });
        writer.Write(MarkOfFile ?? -1);
    }
}
