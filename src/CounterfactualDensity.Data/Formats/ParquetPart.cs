using CounterfactualDensity.Data.Cells;
using ParquetSharp;

namespace CounterfactualDensity.Data.Formats;

/// <summary>One open Parquet file, whose row groups are held to the limits as they are read.</summary>
internal sealed class ParquetPart : IDisposable
{
    /// <summary>Thrift sets aside room for as many items as a list claims, before it reads any.</summary>
    private const int LongestFooterList = 200_000;

    private readonly FileStream _file;
    private readonly string _name;
    private readonly ParquetFileReader _reader;
    private ParquetLayout? _layout;

    public ParquetPart(Part part)
    {
        _file = DataFile.Open(part.Path);
        _name = part.Name;
        try
        {
            _reader = Open(_file);
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    public long Bytes => _file.Length;

    public FileMetaData Description => _reader.FileMetaData;

    public int RowsOf(int groupIndex)
    {
        using var group = _reader.RowGroup(groupIndex);
        return group.MetaData.NumRows switch
        {
            < 0 => throw new InvalidDataException("A row group has a negative length."),
            > DataLimits.RowGroupRows => throw TooLarge(),
            var rows => (int)rows,
        };
    }

    public void Read(int groupIndex, ParquetCells cells, ParquetColumn batches)
    {
        var field = cells.Field;
        if (field.Kind == ParquetKind.Other)
            throw ParquetColumn.Unreadable(_name, cells.Column);
        using var group = _reader.RowGroup(groupIndex);
        using var chunk = group.MetaData.GetColumnChunkMetaData(field.Leaf);
        var rows = (int)group.MetaData.NumRows;
        if (chunk.TotalUncompressedSize > DataLimits.ResidentBytes)
            throw TooLarge();
        if (chunk.NumValues != rows || chunk.Type != field.Stored)
            throw new InvalidDataException("A column is not as its row group or the schema describes it.");
        _layout ??= new ParquetLayout(_file);
        var place = _layout[groupIndex, field.Leaf];
        _layout.CheckPages(place, rows);
        if (!ParquetWideDeltas.MayBeIn(chunk, Description))
        {
            using var values = group.Column(field.Leaf);
            batches.Copy(values, rows, cells, _name);
            return;
        }

        using var copy = ParquetWideDeltas.AsInt64(_file, place, chunk, field.IsOptional);
        using var wideReader = Open(copy);
        using var wideGroup = wideReader.RowGroup(0);
        using var wideValues = wideGroup.Column(0);
        batches.Copy(wideValues, rows, cells, _name);
    }

    public void Dispose()
    {
        _reader.Dispose();
        _file.Dispose();
    }

    private static ParquetFileReader Open(Stream file)
    {
        // The system's allocator gives back what is freed, where the library's own would keep it.
        using var properties = ReaderProperties.WithMemoryPool(MemoryPool.SystemMemoryPool());
        properties.EnableBufferedStream();
        properties.EnablePageChecksumVerification();
        properties.SetThriftContainerSizeLimit(LongestFooterList);
        return new ParquetFileReader(file, properties, leaveOpen: true);
    }

    private InputException TooLarge() =>
        new(
            $"{_name} has a row group of more than {DataLimits.Text(DataLimits.RowGroupRows)} rows, or "
                + $"{DataLimits.ResidentBytes >> 20} MB in one column, which is the limit. "
                + "Write it with smaller row groups."
        );
}
