using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Text;

namespace CounterfactualDensity.Data;

/// <summary>
/// Reads a data file in two steps. One pass over the file sets the wanted cells aside as they are written. Only then is each column
/// typed, so that evidence on the last line counts as much as evidence on the first.
/// </summary>
internal static class TableReader
{
    /// <exception cref="InputException">The file cannot be read, or columns are at fault; the message has a line for each.</exception>
    public static Table Read(string path, ReadOptions options, IReadOnlyList<ColumnRequest> columns, CancellationToken cancellation)
    {
        var raw = ReadCells(path, options, [.. columns.Select(column => column.Name)], cancellation);
        try
        {
            var typing = new ColumnTyping(raw, cancellation);
            var typed = new List<TableColumn>();
            var faults = new List<string>();
            for (var index = 0; index < columns.Count; index++)
            {
                try
                {
                    typed.Add(typing.Type(raw.Columns[index], columns[index].Reading));
                }
                catch (InputException fault)
                {
                    faults.Add(fault.Message);
                }
            }

            return faults.Count == 0 ? new Table(raw, typing.Detected(), typed) : throw InputException.Of(faults);
        }
        catch
        {
            raw.Dispose();
            throw;
        }
    }

    /// <param name="wanted">Null takes every column that has a name of its own.</param>
    public static RawTable ReadCells(string path, ReadOptions options, IReadOnlyList<string>? wanted, CancellationToken cancellation)
    {
        var raw = new RawTable(Path.GetFileName(Path.TrimEndingDirectorySeparator(path)), options, wanted);
        try
        {
            TextSource.Read(path, raw, cancellation);
            return raw.Rows > 0 ? raw : throw new InputException($"{raw.File} has column names but no rows. Check the export.");
        }
        catch
        {
            raw.Dispose();
            throw;
        }
    }
}
