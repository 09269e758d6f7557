using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Formats.Statistical;

namespace CounterfactualDensity.Data.Formats.Sas;

/// <summary>
/// Reads a .sas7bdat file a page at a time, and twice, since a column's name may be on the last page.
/// </summary>
internal sealed class SasSource
{
    public const string CopyAdvice = "Copy it with a DATA step, or export it as CSV.";

    private readonly SasHeader _header;
    private readonly CellSink _sink;
    private readonly SasPage _page;
    private readonly SasMetadata _metadata;
    private readonly List<SasVariable> _variables;
    private readonly RawColumn[] _columns;
    private readonly byte[] _row;
    private readonly bool _isRossCompressed;

    private SasSource(BinaryFile file, CellSink sink)
    {
        _sink = sink;
        _header = SasHeader.Read(file, sink.File);
        sink.SetEncoding(_header.EncodingName);
        _page = new SasPage(file, _header, sink.File);
        _metadata = new SasMetadata(_header, sink);
        _metadata.Read(_page);
        _variables = _metadata.Variables();
        _columns = sink.SetHeader(_variables.ConvertAll(variable => variable.Name));
        _row = sink.RowBuffer(_metadata.RowBytes);
        _isRossCompressed = _metadata.IsRossCompressed;
    }

    public static void Read(BinaryFile file, CellSink sink) => new SasSource(file, sink).ReadRows();

    private void ReadRows()
    {
        for (var number = 0L; number < _header.Pages; number++)
        {
            _page.Load(number);
            for (var index = 0; index < _page.Subheaders; index++)
            {
                var bytes = _page.Subheader(index, out var storage);
                if (storage == SasStorage.Compressed && !bytes.IsEmpty)
                    Add(Expand(bytes));
                else if (bytes.Length == _row.Length && !_metadata.Includes(number, index))
                    Add(bytes);
            }

            for (var index = 0; index < _page.Rows; index++)
            {
                if (_page.Row(index, _row.Length) is { IsEmpty: false } row)
                    Add(row);
            }
        }

        if (_sink.Rows != _metadata.Rows)
            throw new InvalidDataException("Its pages do not hold the number of rows that it states.");
    }

    private byte[] Expand(ReadOnlySpan<byte> bytes)
    {
        if (_isRossCompressed)
            SasDecompression.Ross(bytes, _row);
        else
            SasDecompression.RunLength(bytes, _row);
        return _row;
    }

    /// <summary>Every missing number, tagged or not, is stored as a NaN.</summary>
    private void Add(ReadOnlySpan<byte> row)
    {
        _sink.StartRow();
        foreach (var column in _columns)
        {
            var variable = _variables[column.Index];
            if (variable.IsText)
                _sink.AddText(column, row.Slice(variable.Offset, variable.Width));
            else
                _sink.AddNumber(
                    column,
                    BitConverter.Int64BitsToDouble(variable.Bits(row, _header.Order)),
                    variable.Scale
                );
        }
    }
}
