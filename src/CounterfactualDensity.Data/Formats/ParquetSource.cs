using CounterfactualDensity.Data.Cells;
using ParquetSharp;

namespace CounterfactualDensity.Data.Formats;

/// <summary>Reads a Parquet file or a folder of parts, one column of one row group at a time.</summary>
internal sealed class ParquetSource(RawTable table, CancellationToken cancellation)
{
    private readonly ParquetColumn _batches = new(table.Expansion, cancellation);
    private RawColumn[]? _columns;

    public static void Read(string path, RawTable table, CancellationToken cancellation)
    {
        table.Options = table.Options with { Format = "parquet" };
        var source = new ParquetSource(table, cancellation);
        foreach (var part in Part.All(path, table, "row"))
        {
            try
            {
                source.ReadPart(part);
            }
            catch (Exception error) when (error.GetBaseException() is DllNotFoundException)
            {
                throw new InputException(
                    $"{table.File} is Parquet, whose library does not load on this machine. It needs x64 or Arm64, "
                        + "and Windows, macOS or Linux with glibc. Export the data as CSV.",
                    error
                );
            }
            catch (Exception error)
                when (error is ParquetException || FileDamage.Explains(error, typeof(ParquetFileReader)))
            {
                // The library's messages can quote values.
                throw new InputException(
                    $"{part.Name} cannot be read as Parquet: it is cut short, damaged or encrypted, "
                        + "or uses a feature that is not supported. Write it again, or export it as CSV.",
                    error
                );
            }
        }
    }

    private void ReadPart(Part part)
    {
        using var file = DataFile.Open(part.Path);
        using var reader = new ParquetPart(file, part.Name);
        table.Expansion.Add(file.Length, 0);
        var fields = ParquetField.AllOf(reader.Description.Schema);
        var offered = fields.Where(field => table.Wanted.Count > 0 || field.IsSurveyed);
        _columns ??= table.SetHeader(part.WithPartitions([.. offered.Select(field => field.Name)]));
        DataLimits.CheckRows(long.CreateSaturating((double)table.Rows + reader.Description.NumRows), table.File);

        // Parts may order their columns differently.
        var byName = fields.ToLookup(field => field.Name);
        var lastLine = part.LineOffset;
        for (var index = 0; index < reader.Description.NumRowGroups; index++)
        {
            var rows = reader.RowsOf(index);
            if (rows == 0)
                continue;
            table.AddRows(lastLine + 1, rows);
            lastLine += rows;
            foreach (var column in _columns)
            {
                if (byName[column.Name].FirstOrDefault() is { } field)
                    reader.Read(index, new ParquetCells(field, column), _batches);
                else
                    Repeat(column, part.PartitionValue(column.Name), rows);
            }
        }
    }

    private static void Repeat(RawColumn column, byte[] text, int rows)
    {
        for (var row = 0; row < rows; row++)
            column.AddText(text);
    }
}
