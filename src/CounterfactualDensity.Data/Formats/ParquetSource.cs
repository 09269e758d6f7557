using CounterfactualDensity.Data.Cells;
using ParquetSharp;

namespace CounterfactualDensity.Data.Formats;

/// <summary>Reads a Parquet file or a folder of parts, one column of one row group at a time.</summary>
internal sealed class ParquetSource(RawTable table, CancellationToken cancellation)
{
    /// <summary>Thrift sets aside room for as many items as a list claims, before it reads any.</summary>
    private const int LongestFooterList = 200_000;

    private readonly ParquetColumn _reader = new(table.Expansion, cancellation);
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
                        + "with macOS, glibc on Linux, or the Visual C++ runtime on Windows. Export the data as CSV.",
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

    private static ReaderProperties Properties()
    {
        // The default pool reserves far more than it uses, and keeps what is freed.
        var properties = ReaderProperties.WithMemoryPool(MemoryPool.SystemMemoryPool());
        properties.EnableBufferedStream();
        properties.EnablePageChecksumVerification();
        properties.SetThriftContainerSizeLimit(LongestFooterList);
        return properties;
    }

    private void ReadPart(Part part)
    {
        using var file = DataFile.Open(part.Path);
        using var properties = Properties();
        using var reader = new ParquetFileReader(file, properties, leaveOpen: true);
        table.Expansion.Add(file.Length, 0);
        var fields = ParquetField.AllOf(reader.FileMetaData.Schema);
        var offered = fields.Where(field => table.Wanted.Count > 0 || field.IsSurveyed);
        _columns ??= table.SetHeader(part.WithPartitions([.. offered.Select(field => field.Name)]));
        DataLimits.CheckRows(long.CreateSaturating((double)table.Rows + reader.FileMetaData.NumRows), table.File);

        // Parts may order their columns differently.
        var byName = fields.ToLookup(field => field.Name);
        var lastLine = part.LineOffset;
        for (var index = 0; index < reader.FileMetaData.NumRowGroups; index++)
        {
            using var group = reader.RowGroup(index);
            var rows = RowsOf(group, part);
            if (rows == 0)
                continue;
            table.AddRows(lastLine + 1, rows);
            lastLine += rows;
            foreach (var column in _columns)
            {
                if (byName[column.Name].FirstOrDefault() is { } field)
                    ReadColumn(group, field, column, part);
                else
                    Repeat(column, part.PartitionValue(column.Name), rows);
            }
        }
    }

    private static int RowsOf(RowGroupReader group, Part part) =>
        group.MetaData.NumRows switch
        {
            < 0 => throw new InvalidDataException("A row group has a negative length."),
            > DataLimits.RowGroupRows => throw TooLarge(part),
            var rows => (int)rows,
        };

    private void ReadColumn(RowGroupReader group, ParquetField field, RawColumn column, Part part)
    {
        if (field.Kind == ParquetKind.Other)
            throw ParquetColumn.Unreadable(part.Name, column);
        var rows = group.MetaData.NumRows;
        using (var chunk = group.MetaData.GetColumnChunkMetaData(field.Leaf))
        {
            if (chunk.TotalUncompressedSize > DataLimits.ResidentBytes)
                throw TooLarge(part);
            if (chunk.NumValues != rows)
                throw new InvalidDataException("A column's length is not its row group's.");
        }

        using var values = group.Column(field.Leaf);
        _reader.Copy(values, (int)rows, new ParquetCells(field, column), part.Name);
    }

    private static void Repeat(RawColumn column, byte[] text, int rows)
    {
        for (var row = 0; row < rows; row++)
            column.AddText(text);
    }

    private static InputException TooLarge(Part part) =>
        new(
            $"{part.Name} has a row group of more than {DataLimits.Text(DataLimits.RowGroupRows)} rows, or "
                + $"{DataLimits.ResidentBytes >> 20} MB in one column, which is the limit. "
                + "Write it with smaller row groups."
        );
}
