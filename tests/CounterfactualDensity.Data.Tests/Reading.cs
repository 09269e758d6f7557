using System.Globalization;
using System.Text;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Tables;

namespace CounterfactualDensity.Data.Tests;

/// <summary>
/// Reads a file and shows its columns as text. A name may end in :n, :o, :c or :i to be read as numbers, an outcome,
/// a category or identifiers.
/// </summary>
internal static class Reading
{
    public static Table Open(string path, string columns, ReadOptions? options = null) =>
        TableReader.Read(
            path,
            options ?? new ReadOptions(),
            [.. columns.Split(',').Select(Request)],
            CancellationToken.None
        );

    public static T Use<T>(byte[] bytes, string columns, ReadOptions? options, Func<Table, T> look)
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder["data"], bytes);
        using var table = Open(folder["data"], columns, options);
        return look(table);
    }

    /// <summary>Like "1 2 _ | a b a": rows apart by spaces, columns by bars, and _ for missing.</summary>
    public static string Show(Table table) =>
        string.Join(" | ", table.Columns.Select(column => string.Join(' ', Cells(column))));

    public static IEnumerable<string> Cells(TableColumn column) =>
        column
            .Load()
            .Select(value =>
                double.IsNaN(value) ? "_"
                : column.Type == ColumnType.Category ? column.Levels[(int)value]
                : value.ToString(CultureInfo.InvariantCulture)
            );

    public static string Show(byte[] bytes, string columns, ReadOptions? options = null) =>
        Use(bytes, columns, options, Show);

    public static string Show(string text, string columns, ReadOptions? options = null) =>
        Show(Encoding.UTF8.GetBytes(text), columns, options);

    public static string Refusal(byte[] bytes, string columns, ReadOptions? options = null) =>
        Assert.Throws<InputException>(() => Show(bytes, columns, options)).Message;

    public static string Refusal(string text, string columns, ReadOptions? options = null) =>
        Refusal(Encoding.UTF8.GetBytes(text), columns, options);

    /// <summary>A file whose column x holds these cells, given apart by bars.</summary>
    public static string Column(string cells, char delimiter = ',') =>
        $"row{delimiter}x\n" + string.Concat(cells.Split('|').Select((cell, row) => $"{row}{delimiter}\"{cell}\"\n"));

    public static string Repeat(string line, int count) => new StringBuilder().Insert(0, line, count).ToString();

    private static ColumnRequest Request(string name) =>
        name.Split(':') switch
        {
            [var column, "n"] => new(column, ColumnReading.Number),
            [var column, "o"] => new(column, ColumnReading.Outcome),
            [var column, "c"] => new(column, ColumnReading.Category),
            [var column, "i"] => new(column, ColumnReading.Identifier),
            _ => new(name, ColumnReading.Automatic),
        };
}
