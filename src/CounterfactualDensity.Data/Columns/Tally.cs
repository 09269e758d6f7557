using System.Runtime.CompilerServices;
using CounterfactualDensity.Data.Cells;

namespace CounterfactualDensity.Data.Columns;

/// <summary>How many of a column's cells are of one form, and the first row that is.</summary>
internal struct Tally
{
    public int Count { get; private set; }

    public int FirstRow { get; private set; }

    public readonly bool Any => Count > 0;

    public static Tally Read(BinaryReader reader) =>
        new() { Count = reader.ReadInt32(), FirstRow = reader.ReadInt32() };

    public readonly void Write(BinaryWriter writer)
    {
        writer.Write(Count);
        writer.Write(FirstRow);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(CellCursor cell)
    {
        if (Count == 0)
            FirstRow = cell.Row;
        Count += cell.Rows;
    }

    /// <summary>Adds rows that come after the first.</summary>
    public void AddLater(int rows) => Count += rows;
}
