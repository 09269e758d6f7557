using CounterfactualDensity.Data.Cells;

namespace CounterfactualDensity.Data;

internal enum ColumnReading
{
    Number,
    Category,
    Identifier,
    Automatic,
}

internal enum ColumnType
{
    Number,
    Date,
    Category,
    Identifier,
}

internal sealed record ColumnRequest(string Name, ColumnReading Reading);

/// <summary>The requested columns of a data file, checked and typed. Their cells wait in a temporary file until the table is disposed of.</summary>
internal sealed class Table(RawTable raw, ReadOptions detected, IReadOnlyList<TableColumn> columns) : IDisposable
{
    public int Rows => raw.Rows;

    /// <summary>How the file was read, whether detected or set.</summary>
    public ReadOptions Detected => detected;

    /// <summary>In the order requested.</summary>
    public IReadOnlyList<TableColumn> Columns => columns;

    /// <summary>Where a row, counted from 0, is in the file: "line 17".</summary>
    public string Locate(int row) => raw.Locate(row);

    public void Dispose() => raw.Dispose();
}

internal sealed class TableColumn(string name, ColumnType type, IReadOnlyList<string> levels, Func<double[]> load)
{
    /// <summary>As the file spells it.</summary>
    public string Name => name;

    public ColumnType Type => type;

    /// <summary>A category's levels, rising: as numbers if all are, else ordinally. Empty for the other types.</summary>
    public IReadOnlyList<string> Levels => levels;

    /// <summary>
    /// A value for each row, NaN where it is missing: the number, days since 1970, the index into <see cref="Levels"/>, or an
    /// identifier's rank by first appearance. Each call makes a new array, and calls may run at once.
    /// </summary>
    public double[] Load() => load();
}
