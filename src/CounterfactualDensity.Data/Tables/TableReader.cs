using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Formats;
using CounterfactualDensity.Data.Formats.Statistical;
using CounterfactualDensity.Data.Text;

namespace CounterfactualDensity.Data.Tables;

/// <summary>
/// Reads a data file in two steps. One pass over the file sets the wanted cells aside as they are written. Only then is
/// each column typed, so that evidence on the last line counts as much as evidence on the first.
/// </summary>
internal static class TableReader
{
    /// <exception cref="InputException">
    /// The file cannot be read, or columns are at fault; the message has a line for each.
    /// </exception>
    public static Table Read(
        string path,
        ReadOptions options,
        IReadOnlyList<ColumnRequest> columns,
        CancellationToken cancellation
    )
    {
        var request = new TableRequest([.. columns.Select(column => column.Name)], _ => columns, RowChoice.All);
        return Read(path, options, request, cancellation);
    }

    /// <inheritdoc cref="Read(string, ReadOptions, IReadOnlyList{ColumnRequest}, CancellationToken)"/>
    public static Table Read(string path, ReadOptions options, TableRequest request, CancellationToken cancellation)
    {
        var table = ReadWhatFits(path, options, request, out var faults, cancellation);
        if (faults.Count == 0)
            return table;
        table.Dispose();
        throw InputException.Of(faults);
    }

    /// <summary>
    /// Reads every column that has a name of its own. Those at fault are left out, each with its message in
    /// <paramref name="faults"/>.
    /// </summary>
    public static Table Survey(
        string path,
        ReadOptions options,
        out List<string> faults,
        CancellationToken cancellation
    ) => ReadWhatFits(path, options, request: null, out faults, cancellation);

    private static Table ReadWhatFits(
        string path,
        ReadOptions options,
        TableRequest? request,
        out List<string> faults,
        CancellationToken cancellation
    )
    {
        var choice = request?.Rows ?? RowChoice.All;
        IReadOnlyList<ColumnRequest>? requests = null;
        IReadOnlyList<string> WantedOf(IReadOnlyList<string> header)
        {
            requests = request.ColumnsOf(header);
            return [.. requests.Select(column => column.Name), .. choice.Columns];
        }

        var raw = new RawTable(
            Path.GetFileName(Path.TrimEndingDirectorySeparator(path)),
            options,
            request?.Names.Concat(choice.Columns).ToList()
        )
        {
            WantedOf = request is null ? null : WantedOf,
            Pace = request?.Pace ?? new(),
        };
        try
        {
            ReadCells(path, raw, cancellation);
            var chosen = choice.Apply(raw, cancellation);
            var typing = new ColumnTyping(raw, cancellation);
            typing.LookAhead([
                .. requests?.Zip(raw.Columns, (own, column) => (column, own.Reading))
                    ?? raw.Columns.Select(column => (column, ColumnReading.Automatic)),
            ]);
            var columns = new List<TableColumn>();
            faults = [];
            for (var index = 0; index < (requests?.Count ?? raw.Columns.Count); index++)
            {
                try
                {
                    columns.Add(
                        typing.Type(
                            raw.Columns[index],
                            requests?[index].Reading ?? ColumnReading.Automatic,
                            requests?[index].Levels
                        )
                    );
                }
                catch (InputException fault)
                {
                    faults.Add(fault.Message);
                }
            }

            return new Table(raw, typing.Detected(), columns, chosen);
        }
        catch
        {
            raw.Dispose();
            throw;
        }
    }

    private static void ReadCells(string path, RawTable raw, CancellationToken cancellation)
    {
        var format = FileFormat.Of(path, raw.File, raw.Options.Format);
        using var unzipped = format == FileFormat.Zip ? ZippedTable.Unpack(path, raw, out format, cancellation) : null;
        path = unzipped?.OwnPath ?? path;
        switch (format)
        {
            case "parquet":
                ParquetSource.Read(path, raw, cancellation);
                break;
            case "xlsx":
                ExcelSource.Read(path, raw, cancellation);
                break;
            case "stata" or "spss" or "sas" or "xpt":
                StatisticalFormat.Read(format, path, raw, cancellation);
                break;
            default:
                TextSource.Read(path, raw, cancellation);
                break;
        }

        if (raw.Rows == 0)
            throw new InputException($"{raw.File} has column names but no rows. Check the export.");
    }
}
