using CounterfactualDensity.Data.Cells;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace CounterfactualDensity.Data.Formats;

/// <summary>Reads a Parquet file or a folder of parts, one column of one row group at a time.</summary>
internal sealed class ParquetSource(RawTable table, CancellationToken cancellation)
{
    /// <summary>A row's "line" is its part's index times this, plus its number within the part.</summary>
    private const long PartStride = 1L << 32;

    private RawColumn[]? _columns;
    private long _fileBytes;
    private long _textLength;

    public static void Read(string path, RawTable table, CancellationToken cancellation)
    {
        var isFolder = Directory.Exists(path);
        var parts = isFolder ? DataFile.Parts(path) : [""];
        table.Options = table.Options with { Format = "parquet" };
        table.Place = line =>
            FormattableString.Invariant(
                $"row {line % PartStride}{(isFolder ? " of " + parts[(int)(line / PartStride)] : "")}"
            );
        var source = new ParquetSource(table, cancellation);
        for (var index = 0; index < parts.Count; index++)
        {
            var name = Path.Join(table.File, parts[index]);
            using var file = DataFile.Open(Path.Join(path, parts[index]));
            try
            {
                source.ReadPartAsync(file, name, Partitions(parts[index]), index * PartStride).GetAwaiter().GetResult();
            }
            catch (Exception error) when (FileDamage.Explains(error, typeof(ParquetReader)))
            {
                // The library's messages can quote values.
                var advice = isFolder ? " The folder must hold only Parquet parts." : "";
                throw new InputException(
                    $"{name} cannot be read as Parquet: it is cut short, damaged or encrypted, "
                        + $"or uses a feature that is not supported. Write it again, or export it as CSV.{advice}",
                    error
                );
            }
        }
    }

    /// <summary>The columns that a part's folders stand for, as in site=Oslo/part-0.parquet.</summary>
    private static Dictionary<string, string> Partitions(string part)
    {
        var values = new Dictionary<string, string>();
        foreach (var folder in part.Split('/')[..^1])
        {
            if (folder.Split('=', 2) is [var key, var value])
                values[Uri.UnescapeDataString(key)] =
                    value == "__HIVE_DEFAULT_PARTITION__" ? "" : Uri.UnescapeDataString(value);
        }

        return values;
    }

    private async Task ReadPartAsync(FileStream file, string name, Dictionary<string, string> partitions, long lastLine)
    {
        await using var reader = await ParquetReader
            .CreateAsync(file, cancellationToken: cancellation)
            .ConfigureAwait(false);
        _fileBytes += file.Length;
        var fields = reader.Schema.Fields;
        var usable = fields
            .Where(field => table.Wanted.Count > 0 || ParquetColumn.IsReadable(field))
            .Select(field => field.Name)
            .ToList();
        _columns ??= table.SetHeader([.. usable, .. partitions.Keys.Except(usable)]);
        DataLimits.CheckRows(table.Rows + reader.Metadata!.NumRows, table.File);

        // Parts may order their columns differently.
        var byName = fields.ToLookup(field => field.Name);
        for (var index = 0; index < reader.RowGroupCount; index++)
        {
            using var group = reader.OpenRowGroupReader(index);
            if (group.RowCount > DataLimits.RowGroupRows)
                throw TooLarge(name);
            if (group.RowCount < 0)
                throw new InvalidDataException("A row group has a negative length.");
            var rows = (int)group.RowCount;
            if (rows == 0)
                continue;
            table.AddRows(lastLine + 1, rows);
            lastLine += rows;
            foreach (var column in _columns)
            {
                cancellation.ThrowIfCancellationRequested();
                if (byName[column.Name].FirstOrDefault() is { } field)
                    await ReadColumnAsync(group, field, column, name).ConfigureAwait(false);
                else if (partitions.TryGetValue(column.Name, out var value))
                    Repeat(column, value, rows);
                else
                    throw new InputException(
                        $"{name} has no column {Names.Quote(column.Name)}, though the first part has. "
                            + "Write all parts with the same columns."
                    );
            }
        }
    }

    private async Task ReadColumnAsync(ParquetRowGroupReader group, Field field, RawColumn column, string name)
    {
        if (!ParquetColumn.IsReadable(field))
        {
            throw new InputException(
                $"{name}, column {Names.Quote(column.Name)}: it holds lists, "
                    + "structures or another type that is not a number, date or text. Convert it, or leave it out."
            );
        }

        var chunk = group.GetMetadata((DataField)field)?.MetaData;
        if (chunk?.Encodings is null)
            throw new InvalidDataException("A column has no description.");
        if (chunk.TotalUncompressedSize > DataLimits.ResidentBytes)
            throw TooLarge(name);
        if (chunk.NumValues != group.RowCount)
            throw new InvalidDataException("A column's length is not its row group's.");
        if (IsMisread(chunk))
            throw Unsupported(name, column);
        try
        {
            using var data = await group
                .ReadRawColumnDataBaseAsync((DataField)field, cancellation)
                .ConfigureAwait(false);
            new ParquetColumn((DataField)field, (int)group.RowCount, column, CountText).Add(data);
        }
        catch (NotSupportedException error)
        {
            throw Unsupported(name, column, error);
        }
        catch (OutOfMemoryException error)
        {
            throw new InputException(
                $"{name}, column {Names.Quote(column.Name)}: a row group does not fit in memory, "
                    + "or is damaged. Write the file with smaller row groups.",
                error
            );
        }
    }

    /// <summary>
    /// A dictionary stores a long text once for any number of rows, but the temporary file holds it for each.
    /// </summary>
    private void CountText(int length)
    {
        _textLength += length;
        DataLimits.CheckExpansion(_fileBytes, _textLength, table.File);
    }

    /// <summary>
    /// Parquet.Net returns wrong values for two of version 2's encodings: text with shared prefixes, and run-length
    /// booleans.
    /// </summary>
    private static bool IsMisread(ColumnMetaData chunk) =>
        chunk.Type == Parquet.Meta.Type.BOOLEAN
            ? !chunk.Encodings.Contains(Encoding.PLAIN)
                || chunk.EncodingStats?.Exists(pages => pages.Encoding == Encoding.RLE) == true
            : chunk.Encodings.Contains(Encoding.DELTA_BYTE_ARRAY);

    private static InputException Unsupported(string name, RawColumn column, Exception? cause = null) =>
        new(
            $"{name}, column {Names.Quote(column.Name)}: its encoding is not supported. "
                + "Write the file with version 1 pages and default encodings, or export it as CSV.",
            cause
        );

    private static void Repeat(RawColumn column, string value, int rows)
    {
        var text = System.Text.Encoding.UTF8.GetBytes(value);
        for (var row = 0; row < rows; row++)
            column.AddText(text);
    }

    private static InputException TooLarge(string name) =>
        new(
            $"{name} has a row group of more than {DataLimits.Text(DataLimits.RowGroupRows)} rows, or "
                + $"{DataLimits.ResidentBytes >> 20} MB in one column, which is the limit. "
                + "Write it with smaller row groups."
        );
}
