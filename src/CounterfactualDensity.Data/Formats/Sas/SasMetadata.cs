using CounterfactualDensity.Data.Formats.Statistical;

namespace CounterfactualDensity.Data.Formats.Sas;

/// <summary>The subheaders that describe a data set's rows and columns, gathered from all its pages.</summary>
internal sealed class SasMetadata(SasHeader header, CellSink sink)
{
    private readonly HashSet<(long Page, int Index)> _places = [];
    private readonly List<byte[]> _texts = [];
    private readonly List<TextReference> _names = [];
    private readonly List<TextReference> _formats = [];
    private readonly List<(long Offset, long Width, int Type)> _fields = [];
    private long _columns = -1;

    private enum Signature : uint
    {
        RowSize = 0xF7F7F7F7,
        ColumnSize = 0xF6F6F6F6,
        Counts = 0xFFFFFC00,
        Format = 0xFFFFFBFE,
        Attributes = 0xFFFFFFFC,
        Text = 0xFFFFFFFD,
        ColumnList = 0xFFFFFFFE,
        Names = 0xFFFFFFFF,
    }

    public long RowBytes { get; private set; }

    /// <summary>Without the deleted ones.</summary>
    public long Rows { get; private set; }

    /// <summary>Whether rows are compressed by Ross Data Compression, and not by run lengths.</summary>
    public bool IsRossCompressed => _texts.Count > 0 && _texts[0].AsSpan().IndexOf("SASYZCR2"u8) >= 0;

    private int WordBytes => header.WordBytes;

    public void Read(SasPage page)
    {
        for (var number = 0L; number < header.Pages; number++)
        {
            sink.Cancellation.ThrowIfCancellationRequested();
            page.Load(number);
            for (var index = 0; index < page.Subheaders; index++)
            {
                var bytes = page.Subheader(index, out var storage);
                if (storage != SasStorage.Plain || bytes.Length < WordBytes)
                    continue;

                // A row that did not compress may start like a subheader, but rows follow the last column's format.
                var isRow = bytes.Length == RowBytes && _formats.Count == _columns && !page.IsAmendment;
                if (isRow || SignatureOf(bytes) is not { } signature)
                    continue;
                sink.Hold(2L * bytes.Length);
                _places.Add((number, index));
                Add(signature, bytes);
            }
        }
    }

    public bool Includes(long page, int subheader) => _places.Contains((page, subheader));

    public List<SasVariable> Variables()
    {
        if (_names.Count != _columns || _fields.Count != _columns || _formats.Count != _columns)
            throw new InvalidDataException("It does not describe each of its columns once.");
        DataLimits.CheckColumns(_names.Count, sink.File);
        var variables = new List<SasVariable>();
        foreach (var (name, format, field) in _names.Zip(_formats, _fields))
        {
            sink.Hold(sizeof(char) * (name.Length + format.Length));
            var title = sink.Text.Name(Resolve(name));
            var shownAs = StoredText.Verbatim(Resolve(format));
            variables.Add(SasVariable.Of(title, field.Type, field.Offset, field.Width, shownAs, RowBytes));
        }

        return variables;
    }

    private Signature? SignatureOf(ReadOnlySpan<byte> bytes)
    {
        var signature = header.Order.Int32(bytes, 0);
        if (WordBytes == 8 && header.Order.IsBigEndian && signature is 0 or -1)
            signature = header.Order.Int32(bytes, 4);
        return Enum.IsDefined((Signature)signature) ? (Signature)signature : null;
    }

    private void Add(Signature signature, ReadOnlySpan<byte> bytes)
    {
        // A list has a word and 8 bytes before its entries, and a word and 4 bytes after them.
        var listStart = WordBytes + 8;
        var listEnd = bytes.Length - WordBytes - 4;
        switch (signature)
        {
            case Signature.RowSize:
                RowBytes = header.Word(bytes, 5 * WordBytes);
                Rows = header.Word(bytes, 6 * WordBytes) - header.Word(bytes, 7 * WordBytes);
                break;
            case Signature.ColumnSize:
                _columns = header.Word(bytes, WordBytes);
                break;
            case Signature.Text:
                _texts.Add(bytes[WordBytes..].ToArray());
                break;
            case Signature.Names:
                for (var entry = listStart; entry + 8 <= listEnd; entry += 8)
                    _names.Add(Reference(bytes, entry));
                break;
            case Signature.Attributes:
                for (var entry = listStart; entry + WordBytes + 8 <= listEnd; entry += WordBytes + 8)
                {
                    var width = header.Order.Int32(bytes, entry + WordBytes);
                    _fields.Add((header.Word(bytes, entry), width, bytes[entry + WordBytes + 6]));
                }

                break;
            case Signature.Format:
                _formats.Add(Reference(bytes, 3 * WordBytes + 22));
                break;
        }
    }

    private TextReference Reference(ReadOnlySpan<byte> bytes, int offset) =>
        new(
            header.Order.UInt16(bytes, offset),
            header.Order.UInt16(bytes, offset + 2),
            header.Order.UInt16(bytes, offset + 4)
        );

    private ReadOnlySpan<byte> Resolve(TextReference text) =>
        text.Length == 0 ? default : ByteOrder.Slice(_texts.ElementAtOrDefault(text.Block), text.Offset, text.Length);

    private readonly record struct TextReference(int Block, int Offset, int Length);
}
