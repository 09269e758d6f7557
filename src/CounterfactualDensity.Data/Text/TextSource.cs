using System.Globalization;
using System.Text.Unicode;
using CounterfactualDensity.Data.Cells;

namespace CounterfactualDensity.Data.Text;

/// <summary>Reads the cells of a delimited text file, or of a folder of them, in one pass.</summary>
internal sealed class TextSource
{
    private const string NotText =
        "this is not a text table: it holds a zero byte. "
        + "Export the data as CSV, xlsx or Parquet, or set encoding under data.";

    private readonly RawTable _table;
    private readonly Record _record;
    private readonly Part _part;
    private readonly string[] _names;
    private readonly RawColumn[] _columns;
    private readonly (RawColumn Column, byte[] Value)[] _partitions;
    private readonly RowForm _form;
    private readonly bool _mustBeUtf8;
    private RecordReader _reader;
    private bool _hasLegacyBytes;

    /// <param name="previous">The part before, if any. It has left its delimiter and header line in the table.</param>
    private TextSource(TextInput input, RecordReader reader, Part part, RawTable table, TextSource? previous)
    {
        _table = table;
        _part = part;
        _mustBeUtf8 = input.EncodingName is not null;
        _reader = reader;
        var layout = TextLayout.Detect(_reader, table);
        var delimiter = TextLayout.ByteOf(layout.Delimiter);
        _record = new Record(delimiter);

        // A fault in the bytes explains more than the missing column that it would cause.
        if (input.Fault is not null || layout.Header is null || _reader.Holds(0))
        {
            while (_reader.Read(_record))
                CheckBytes();
        }

        var header = layout.Header
            ?? throw new InputException(
                table.Options.HeaderLine is { } line
                    ? FormattableString.Invariant(
                        $"{part.Name} has no column names on line {line}. Correct header_line under data."
                    )
                    : Empty(part.Name)
            );
        _reader.SkipTo(header.Line);
        _reader.Read(_record);
        CheckBytes();
        if (_record.Fault is { } fault)
            throw _reader.Fault(fault);

        table.Options = table.Options with
        {
            Format = "text",
            Delimiter = layout.Delimiter,
            HeaderLine = (int)header.Line,
        };
        _names = header.Cells;
        if (previous is null)
            SetHeader();
        else
            CheckSameNames(previous);
        var columns = table.Columns.Distinct().ToLookup(column => column.Index < _names.Length);
        _columns = [.. columns[true]];
        _partitions = [.. columns[false].Select(column => (column, part.PartitionValue(column.Name)))];
        var hasRowNames = layout.HasRowNames(table, part.Name);
        var offset = hasRowNames ? 1 : 0;
        _form = new RowForm(delimiter, layout.Width(hasRowNames), offset, offset + _names.Length, _mustBeUtf8);
        if (hasRowNames)
            table.Options = table.Options with { RowNames = true };
        if (table.Sample.Count == 0)
            table.Sample = layout.Body.ConvertAll(row => row.Cells[offset..]);
    }

    private bool IsBelowHeader => _table.Rows == 0 && _table.Share is null or { Index: 0 };

    public static void Read(string path, RawTable table, CancellationToken cancellation)
    {
        var pieces = new TextPieces(table.Pace);
        TextSource? source = null;
        string? encoding = null;
        var parts = Part.All(path, table, "line");
        var share = table.Share ?? DataShare.Whole;
        var (first, end) = share.Of(parts.Count);
        foreach (var (index, part) in parts[..end].Index())
        {
            using var input = new TextInput(part.Path, part.Name, table.Options.Encoding, table.Expansion);
            var reader = new RecordReader(input, table.Pace.Threads, cancellation);

            // Spark writes a partition that has no rows as a file that has no header.
            if (reader.IsAtEnd)
                continue;
            source = new TextSource(input, reader, part, table, source);
            // An earlier share's part is opened all the same, since what is detected in it holds for those after it.
            if (index < first)
                continue;
            if (share.HeadBytes > 0)
                source.MoveToRange(input, share, cancellation);
            source.ReadRows(pieces);
            encoding ??= input.EncodingName ?? (source._hasLegacyBytes ? TextEncodings.LegacyName : null);
        }

        if (source is null)
            throw new InputException(Empty(table.File));
        // One share cannot tell that the others hold no legacy bytes.
        table.Options = table.Options with
        {
            Encoding = encoding ?? (table.Share is null ? TextEncodings.Utf8Name : null),
        };
    }

    private static string Empty(string file) =>
        $"{file} is empty, or has no line of column names in its first megabyte. Check the export.";

    private void MoveToRange(TextInput input, DataShare share, CancellationToken cancellation)
    {
        if (!input.MayBeCut || input.Position > share.HeadBytes)
            throw new InputException($"{_part.Name} cannot be read in ranges.");
        if (share.Index == 0)
            return;
        input.Seek(share.HeadBytes);
        _reader = new RecordReader(input, _table.Pace.Threads, cancellation);
    }

    private void SetHeader()
    {
        try
        {
            _table.SetHeader(_part.WithPartitions(_names));
        }
        catch (InputException error) when (_part.Name != _table.File)
        {
            throw new InputException(
                $"{error.Message}\nThe header is that of {_part.Name}. If it is not a part, move it out of the folder.",
                error
            );
        }
    }

    /// <summary>The message shows no names, since a part without a header has a patient's row in its place.</summary>
    private void CheckSameNames(TextSource previous)
    {
        var same = _names.Zip(previous._names).TakeWhile(pair => Names.Tidy(pair.First) == Names.Tidy(pair.Second));
        var agreeing = same.Count();
        if (agreeing == Math.Max(_names.Length, previous._names.Length))
            return;
        throw _reader.Fault(
            FormattableString.Invariant(
                $"this is not the header of {previous._part.Name}: field {agreeing + 1} differs. "
            ) + "Write every part with the same header and delimiter, and move other files out of the folder."
        );
    }

    /// <summary>
    /// Threads split the ordinary rows. Whatever else they meet is left to <see cref="ReadRow"/>, so that it alone
    /// refuses rows, and in the file's order.
    /// </summary>
    private void ReadRows(TextPieces pieces)
    {
        var triedUpTo = 0L;
        while (ReadRow())
        {
            if (_table.Rows == 0 || _reader.Offset < triedUpTo)
                continue;
            triedUpTo = pieces.Read(_reader, _form, _columns, AddRows);
            _hasLegacyBytes |= pieces.HasLegacyBytes;
        }
    }

    /// <summary>False at the end of the file.</summary>
    private bool ReadRow()
    {
        if (!_reader.Read(_record))
            return false;
        if (_record.Fault is { } fault)
            throw _reader.Fault(fault);
        if (_record.IsBlank || (IsBelowHeader && IsRule(_reader.Bytes)))
            return true;
        var isUtf8 = CheckBytes();
        if (!_form.Fits(_record))
            return IsRowCount(_reader.Bytes) ? true : throw Ragged();
        AddRows(_reader.Line, 1);
        if (isUtf8)
            _record.CopyTo(_columns, _form.Offset);
        else
            _record.RecodeTo(_columns, _form.Offset);
        return true;
    }

    private void AddRows(long firstLine, int rows)
    {
        _table.AddRows(_part.LineOffset + firstLine, rows);
        foreach (var (column, value) in _partitions)
            column.AddToRows(value, rows);
    }

    /// <summary>Checks the current row against the limits and the encoding, and returns whether it is UTF-8.</summary>
    private bool CheckBytes()
    {
        var bytes = _reader.Bytes;
        if (bytes.Contains((byte)0))
            throw _reader.Fault(NotText);
        DataLimits.CheckColumns(_record.Count, _part.Name);
        for (var index = 0; bytes.Length > DataLimits.FieldBytes && index < _record.Count; index++)
        {
            if (_record[index].Length <= DataLimits.FieldBytes)
                continue;
            throw _reader.Fault(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"field {index + 1} is longer than {DataLimits.FieldBytes >> 20} MB, which is the limit. "
                        + $"Look for a quote that does not close, or export without that column."
                )
            );
        }

        if (Utf8.IsValid(bytes))
            return true;
        if (_mustBeUtf8)
            throw _reader.Fault(
                "this row is not UTF-8, as the file's byte-order mark or the encoding setting says it is. "
                    + "Export the file again, or correct encoding under data."
            );
        _hasLegacyBytes = true;
        return false;
    }

    private InputException Ragged()
    {
        var expected = _record.Count == _form.Width ? _names.Length : _form.Width;
        var advice =
            _record.Count > expected ? "Quote any value that holds the delimiter."
            : _table.Options.Delimiter == "spaces" ? "Between spaces, a missing value needs a code such as NA."
            : "Complete the row or, if it is a note, remove it; and check that the file is not cut short.";
        var fields = _record.Count == 1 ? "field" : "fields";
        return _reader.Fault(
            string.Create(
                CultureInfo.InvariantCulture,
                $"this row has {_record.Count} {fields} where {expected} are expected (delimiter: "
                    + $"{_table.Options.Delimiter}, header_line: {_table.Options.HeaderLine}). {advice}"
            )
        );
    }

    /// <summary>The dashes that database clients print below the header.</summary>
    private static bool IsRule(ReadOnlySpan<byte> line) =>
        line.IndexOf("---"u8) >= 0 && line.Trim("-+|,; \t\r\n"u8).IsEmpty;

    /// <summary>Their last line: (614 rows) or (614 rows affected).</summary>
    private static bool IsRowCount(ReadOnlySpan<byte> line) =>
        line.StartsWith("("u8)
        && line[1..].TrimStart("0123456789"u8).StartsWith(" row"u8)
        && line.TrimEnd("\r\n "u8).EndsWith(")"u8);
}
