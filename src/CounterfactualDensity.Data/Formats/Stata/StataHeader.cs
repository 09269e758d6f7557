using System.Globalization;
using System.Text;
using CounterfactualDensity.Data.Formats.Statistical;
using CounterfactualDensity.Data.Text;

namespace CounterfactualDensity.Data.Formats.Stata;

/// <summary>
/// All that precedes the rows of a .dta file (Stata's <c>help dta</c>). Formats 113 to 115 have the same lists as
/// 117 to 119, with narrower entries and no tags around them.
/// </summary>
internal sealed class StataHeader
{
    private readonly BinaryFile _file;
    private readonly int _count;

    /// <summary>Leaves the file at its first row.</summary>
    public StataHeader(BinaryFile file, CellSink sink)
    {
        _file = file;
        IsTagged = file.Accept("<stata_dta>"u8);
        Release = ReadRelease(sink.File);
        sink.SetEncoding(Release >= 118 ? TextEncodings.Utf8Name : null);
        ReadByteOrder();
        var count = Section("K", () => file.Unsigned(Release == 119 ? 4 : 2));
        DataLimits.CheckColumns((int)Math.Min(count, int.MaxValue), sink.File);
        _count = (int)count;
        Rows = Section("N", () => file.Unsigned(Release >= 118 ? 8 : 4));
        SkipTitle();
        Variables = ReadVariables(sink.Text);
        SkipCharacteristics();
        Tag("<data>");
        FirstRow = file.Position;
    }

    public int Release { get; }

    public bool IsTagged { get; }

    public long Rows { get; }

    public IReadOnlyList<StataVariable> Variables { get; }

    public long FirstRow { get; }

    public int RowBytes => Variables.Sum(variable => variable.Width);

    public int NameBytes => Release >= 118 ? 129 : 33;

    /// <summary>Passes a tag, in the formats that have them.</summary>
    private void Tag(string tag)
    {
        if (IsTagged)
            _file.Expect(Encoding.ASCII.GetBytes(tag));
    }

    private int ReadRelease(string name)
    {
        Tag("<header><release>");
        int release;
        if (!IsTagged)
            release = (int)_file.Unsigned(1);
        else if (!int.TryParse(_file.Bytes(3), NumberStyles.None, CultureInfo.InvariantCulture, out release))
            throw new InvalidDataException("Its format has no number.");
        Tag("</release>");
        if (IsTagged ? release is >= 117 and <= 119 : release >= 113)
            return release;
        throw Variant.Refused(
            name,
            FormattableString.Invariant($"a Stata data set of format {release}"),
            "Formats 113 to 119 are read: save it with saveold, version(14), or export it as CSV."
        );
    }

    private void ReadByteOrder()
    {
        if (!IsTagged)
        {
            _file.Order = new ByteOrder(IsBigEndian: _file.Bytes(3)[0] == 1);
            return;
        }

        _file.Order = new ByteOrder(_file.Accept("<byteorder>MSF</byteorder>"u8));
        if (!_file.Order.IsBigEndian)
            Tag("<byteorder>LSF</byteorder>");
    }

    /// <summary>The map of sections is not needed, since each one's length follows from those before.</summary>
    private void SkipTitle()
    {
        Section("label", () => _file.Bytes(IsTagged ? _file.Unsigned(Release >= 118 ? 2 : 1) : 81));
        Section("timestamp", () => _file.Bytes(IsTagged ? _file.Unsigned(1) : 18));
        Tag("</header>");
        Section("map", () => _file.Bytes(IsTagged ? 14 * sizeof(long) : 0));
    }

    private List<StataVariable> ReadVariables(StoredText text)
    {
        var codes = List("variable_types", IsTagged ? 2 : 1);
        var names = List("varnames", NameBytes);
        Section("sortlist", () => _file.Bytes((_count + 1) * (Release == 119 ? 4 : 2)));
        var formats = List(
            "formats",
            Release switch
            {
                113 => 12,
                < 118 => 49,
                _ => 57,
            }
        );
        var labelNames = List("value_label_names", NameBytes);
        List("variable_labels", Release >= 118 ? 321 : 81);

        var variables = new List<StataVariable>();
        var offset = 0;
        for (var index = 0; index < _count; index++)
        {
            var (type, width) = Storage((int)_file.Order.Unsigned(codes[index], 0, codes[index].Length));
            var name = text.Name(StoredText.BeforeZero(names[index]));
            var scale = StataVariable.ScaleOf(StoredText.Verbatim(StoredText.BeforeZero(formats[index])));
            var labelName = StoredText.Verbatim(StoredText.BeforeZero(labelNames[index]));
            variables.Add(new StataVariable(name, type, offset, width, scale, labelName));
            offset += width;
        }

        return variables;
    }

    private (StataType Type, int Width) Storage(int code)
    {
        // The older formats number byte, int, long, float and double from 251 upwards.
        var type = !IsTagged && code >= 251 ? StataType.Byte - (code - 251) : (StataType)code;
        return type switch
        {
            StataType.Byte => (type, 1),
            StataType.Int => (type, 2),
            StataType.Long or StataType.Float => (type, 4),
            StataType.Double or StataType.StrL => (type, 8),
            _ when code is >= 1 and <= 2045 => (StataType.Text, code),
            _ => throw new InvalidDataException("A column has an unknown type."),
        };
    }

    private void SkipCharacteristics()
    {
        if (!IsTagged)
        {
            while (_file.Unsigned(1) != 0)
                _file.Skip(_file.Int32());
            if (_file.Int32() != 0)
                throw new InvalidDataException("Its notes have no end.");
            return;
        }

        Tag("<characteristics>");
        while (_file.Accept("<ch>"u8))
        {
            _file.Skip(_file.Int32());
            Tag("</ch>");
        }

        Tag("</characteristics>");
    }

    private byte[][] List(string tag, int entryBytes) =>
        Section(tag, () => Enumerable.Range(0, _count).Select(_ => _file.Bytes(entryBytes)).ToArray());

    private T Section<T>(string tag, Func<T> read)
    {
        Tag($"<{tag}>");
        var content = read();
        Tag($"</{tag}>");
        return content;
    }
}
