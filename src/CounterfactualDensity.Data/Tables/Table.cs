using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Columns;

namespace CounterfactualDensity.Data.Tables;

/// <param name="Levels">An outcome's words from lowest to highest, if the study gives them.</param>
internal sealed record ColumnRequest(string Name, ColumnReading Reading, IReadOnlyList<string>? Levels = null)
{
    /// <summary>Where reading is shared, the cells of one group's columns travel together.</summary>
    public int Group { get; init; }

    /// <summary>It keeps its place in the table, but has no type or values: another process sees to it.</summary>
    public bool IsSkipped { get; init; }
}

/// <param name="Names">By which the header and the sheet are found.</param>
/// <param name="ColumnsOf">The columns to read, given the header.</param>
internal sealed record TableRequest(
    IReadOnlyList<string> Names,
    Func<IReadOnlyList<string>, IReadOnlyList<ColumnRequest>> ColumnsOf,
    RowChoice Rows
)
{
    public ReadingPace Pace { get; init; } = new();

    /// <summary>What other processes found in the same table's columns.</summary>
    public IReadOnlyList<TypingEvidence> Evidence { get; init; } = [];
}

/// <summary>
/// The requested columns of a data file, checked and typed. Their cells wait in a temporary file until the table is
/// disposed of.
/// </summary>
internal sealed class Table(RawTable raw, ColumnTyping typing, IReadOnlyList<TableColumn> columns, ChosenRows chosen)
    : IDisposable
{
    /// <summary>Those that were chosen, each as often as it counts.</summary>
    public int Rows => raw.Rows;

    public ChosenRows Chosen => chosen;

    /// <summary>How the file was read, whether detected or set.</summary>
    public ReadOptions Detected { get; } = typing.Detected();

    /// <summary>In the order requested.</summary>
    public IReadOnlyList<TableColumn> Columns => columns;

    /// <summary>Where a row, counted from 0, is in the file: "line 17".</summary>
    public string Locate(int row) => raw.Locate(row);

    /// <inheritdoc cref="ColumnTyping.Evidence"/>
    public TypingEvidence Evidence() => typing.Evidence();

    public void Dispose() => raw.Dispose();
}
