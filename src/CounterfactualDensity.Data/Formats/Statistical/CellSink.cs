using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Text;

namespace CounterfactualDensity.Data.Formats.Statistical;

/// <summary>Puts a binary file's values into the table, and holds its reader to the limits.</summary>
internal sealed class CellSink(RawTable table, long fileBytes, CancellationToken cancellation)
{
    /// <summary>About what the objects around one name or label take.</summary>
    private const int EntryBytes = 128;

    private StoredText? _text;
    private long _cellBytes;
    private long _residentBytes;

    public string File => table.File;

    /// <summary>The size against which expansion is judged: that of its archive, if it came in one.</summary>
    public long FileBytes => fileBytes;

    public int Rows => table.Rows;

    public CancellationToken Cancellation => cancellation;

    public StoredText Text => _text ?? throw new InvalidOperationException("The encoding has not been set.");

    /// <param name="declared">What the file says, if anything. The study's setting overrides it.</param>
    public void SetEncoding(string? declared)
    {
        var name = table.Options.Encoding ?? declared;
        if (name is not null && TextEncodings.Named(name) is null)
        {
            throw new InputException(
                $"{File} cannot be read in the encoding {Names.Quote(name)}, which is not known. "
                    + "Set encoding under data to a name such as utf-8 or windows-1252."
            );
        }

        _text = new StoredText(name);
    }

    public RawColumn[] SetHeader(IReadOnlyList<string> names) =>
        names.Count > 0
            ? table.SetHeader(names)
            : throw new InputException($"{File} has no columns. Check the export.");

    /// <summary>Counts an entry that stays in memory while the rows are read.</summary>
    public void Hold(long bytes)
    {
        cancellation.ThrowIfCancellationRequested();
        _residentBytes += EntryBytes + bytes;
        if (_residentBytes > DataLimits.ResidentBytes)
        {
            throw new InputException(
                $"{File} needs more than {DataLimits.ResidentBytes >> 20} MB for its names, labels and indexes, "
                    + "which is the limit. Export only the columns that the study uses."
            );
        }
    }

    public byte[] RowBuffer(long bytes) =>
        bytes switch
        {
            <= 0 => throw new InvalidDataException("Its rows have no length."),
            <= DataLimits.RowBytes => new byte[bytes],
            _ => throw new InputException(
                $"{File} has rows longer than {DataLimits.RowBytes >> 20} MB, which is the limit. "
                    + "Export only the columns that the study uses."
            ),
        };

    public void StartRow()
    {
        cancellation.ThrowIfCancellationRequested();
        table.AddRows(table.Rows + 1L);
    }

    /// <summary>
    /// A date outside the calendar is a number of days, like a duration. Among dates, it is then a fault of its column
    /// alone, and the rest of the file can still be surveyed.
    /// </summary>
    /// <param name="value">NaN is missing.</param>
    /// <param name="scale">Null for a plain number.</param>
    public void AddNumber(RawColumn column, double value, TimeScale? scale)
    {
        Count(1);
        if (scale is null || double.IsNaN(value))
            column.AddNumber(value);
        else if (scale.Date(value) is { } date)
            column.AddDate(date);
        else
            column.AddNumber(scale.Days(value));
    }

    /// <param name="field">With its padding.</param>
    public void AddText(RawColumn column, ReadOnlySpan<byte> field)
    {
        var text = StoredText.Unpadded(field);
        Count(1 + text.Length);
        if (Text.IsUtf8(text))
            column.AddText(text);
        else if (Text.TryDecode(text, mayBeCut: text.Length == field.Length, out var characters))
            column.AddText(characters);
        else
            throw Fault(column, $"this text is not {Text.EncodingName}. Set encoding under data.");
    }

    /// <summary>A fault in the current row.</summary>
    public InputException Fault(RawColumn column, string problem) => table.Fault(column, table.Rows - 1, problem);

    /// <summary>
    /// A few compressed bytes, or a reference to a long text, can stand for many in the temporary file.
    /// </summary>
    private void Count(int bytes)
    {
        _cellBytes += bytes;
        DataLimits.CheckExpansion(fileBytes, _cellBytes, File);
    }
}
