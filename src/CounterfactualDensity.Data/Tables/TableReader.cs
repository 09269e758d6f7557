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
        var opening = new TableOpening(TableOpening.NameOf(path), options, request);
        return Read(opening, () => ReadCells(path, opening.Raw, cancellation), cancellation);
    }

    /// <param name="fill">Gives the table its header and cells.</param>
    public static Table Read(TableOpening opening, Action fill, CancellationToken cancellation)
    {
        var table = ReadWhatFits(opening, fill, out var faults, cancellation);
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
    )
    {
        var opening = new TableOpening(TableOpening.NameOf(path), options, request: null);
        return ReadWhatFits(opening, () => ReadCells(path, opening.Raw, cancellation), out faults, cancellation);
    }

    private static Table ReadWhatFits(
        TableOpening opening,
        Action fill,
        out List<string> faults,
        CancellationToken cancellation
    )
    {
        var raw = opening.Raw;
        try
        {
            fill();
            var chosen = opening.Choice.Apply(raw, cancellation);
            var requests = raw
                .Columns.Zip(opening.Columns, (column, request) => (Column: column, Request: request))
                .ToList();
            var typed = requests.FindAll(own => !own.Request.IsSkipped);
            var typing = new ColumnTyping(
                raw,
                cancellation,
                typed.Count < requests.Count ? typed.ConvertAll(own => own.Column) : null
            );
            typing.Adopt(opening.Request?.Evidence ?? []);
            typing.LookAhead(typed.ConvertAll(own => (own.Column, own.Request.Reading)));
            var columns = new List<TableColumn>();
            faults = [];
            foreach (var (column, request) in requests)
            {
                try
                {
                    columns.Add(
                        request.IsSkipped
                            ? TableColumn.Skipped(column)
                            : typing.Type(column, request.Reading, request.Levels)
                    );
                }
                catch (InputException fault)
                {
                    faults.Add(fault.Message);
                }
            }

            return new Table(raw, typing, columns, chosen);
        }
        catch
        {
            raw.Dispose();
            throw;
        }
    }

    public static void ReadCells(string path, RawTable raw, CancellationToken cancellation)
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

        if (raw.Rows == 0 && raw.Share is null or { Index: 0 })
            throw new InputException($"{raw.File} has column names but no rows. Check the export.");
    }
}
