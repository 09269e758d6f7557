namespace CounterfactualDensity.Data.Cells;

/// <summary>What a column's missing cells come to.</summary>
/// <param name="Blanks">The cells that are missing whatever codes the study declares.</param>
/// <param name="HasBlankedLimit">Whether a declared code such as &lt;0.5 has blanked a cell.</param>
internal readonly record struct Absences(int Blanks, bool HasBlankedLimit)
{
    public static Absences Of(CellStore cells)
    {
        var found = default(Absences);
        for (var cell = cells.Open(); cell.MoveToNextRun(); )
        {
            if (cell.Kind == CellKind.Missing)
                found = found.And(cell.Absence, cell.Rows);
        }

        return found;
    }

    public static Absences Read(BinaryReader reader) => new(reader.ReadInt32(), reader.ReadBoolean());

    public Absences And(Absence? absence, int rows) =>
        And(new Absences(absence == Absence.Blank ? rows : 0, absence == Absence.DeclaredLimit));

    public Absences And(Absences other) => new(Blanks + other.Blanks, HasBlankedLimit || other.HasBlankedLimit);

    public void Write(BinaryWriter writer)
    {
        writer.Write(Blanks);
        writer.Write(HasBlankedLimit);
    }
}
