using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Columns;

namespace CounterfactualDensity.Data.Tables;

/// <param name="Levels">An outcome's words from lowest to highest, if the study gives them.</param>
internal sealed record ColumnRequest(string Name, ColumnReading Reading, IReadOnlyList<string>? Levels = null);

/// <summary>
/// The requested columns of a data file, checked and typed. Their cells wait in a temporary file until the table is
/// disposed of.
/// </summary>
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
