using System.Globalization;
using System.Text;
using CounterfactualDensity.Data.Formats.Statistical;
using CounterfactualDensity.Data.Text;

namespace CounterfactualDensity.Data.Formats.Spss;

/// <summary>
/// The extension records of a .sav file. They come in any order, so they are kept until all are read.
/// </summary>
internal sealed class SpssExtensions(BinaryFile file, CellSink sink)
{
    private readonly List<(Subtype Subtype, byte[] Bytes)> _records = [];

    private enum Subtype
    {
        MachineIntegers = 3,
        MachineFloats = 4,
        LongNames = 13,
        VeryLongTexts = 14,
        RowCount = 16,
        Encoding = 20,
        LongTextLabels = 21,
        LongTextMissing = 22,
    }

    public void Read()
    {
        const int Ieee = 1;
        var subtype = (Subtype)file.Int32();
        var size = file.Unsigned(4);
        var count = file.Unsigned(4);
        file.Require(count, size);
        if (!Enum.IsDefined(subtype))
        {
            file.Skip(count * size);
            return;
        }

        sink.Hold(count * size);
        var bytes = file.Bytes(count * size);
        if (subtype == Subtype.MachineIntegers && file.Order.Int32(bytes, 16) > Ieee)
            throw Variant.Refused(sink.File, "an SPSS data set with IBM or VAX numbers", "Save it again on a PC.");
        _records.Add((subtype, bytes));
    }

    /// <summary>Null if the file does not say, or says ASCII as old versions did whatever they wrote.</summary>
    public string? EncodingName()
    {
        var named = All(Subtype.Encoding).Select(bytes => StoredText.Verbatim(bytes)).FirstOrDefault();
        if (named is not null && TextEncodings.Named(named) is { } known)
            return known.CodePage == Encoding.ASCII.CodePage ? null : named;
        return All(Subtype.MachineIntegers).Select(bytes => file.Order.Int32(bytes, 28)).FirstOrDefault() switch
        {
            0 or 2 or 3 or 20127 => named,
            65001 => TextEncodings.Utf8Name,
            28591 => "iso-8859-1",
            var page => CodePagesEncodingProvider.Instance.GetEncoding(Math.Clamp(page, 1, ushort.MaxValue))?.WebName
                ?? FormattableString.Invariant($"code page {page}"),
        };
    }

    public double SystemMissing() =>
        All(Subtype.MachineFloats).Select(bytes => file.Order.Double(bytes, 0)).FirstOrDefault(double.MinValue);

    public long? Rows() =>
        All(Subtype.RowCount).Select(bytes => file.Order.Unsigned(bytes, 8, 8)).FirstOrDefault() is > 0 and var rows
            ? rows
            : null;

    /// <summary>The variables as SPSS shows them: with their long names, and each very long text as one.</summary>
    public List<SpssVariable> Complete(List<SpssVariable> stored)
    {
        var variables = JoinSegments(stored);
        DataLimits.CheckColumns(variables.Count, sink.File);
        var longNames = Pairs(Subtype.LongNames);
        var byName = new Dictionary<string, SpssVariable>();
        foreach (var variable in variables)
        {
            if (longNames.TryGetValue(variable.ShortName, out var name))
                variable.Name = Encoding.Latin1.GetBytes(name);
            byName.TryAdd(sink.Text.Name(variable.Name).ToUpperInvariant(), variable);
        }

        foreach (var variable in variables)
            byName.TryAdd(variable.ShortName.ToUpperInvariant(), variable);
        ReadEntries(Subtype.LongTextLabels, byName, ReadLabels);
        ReadEntries(Subtype.LongTextMissing, byName, ReadMissing);
        return variables;
    }

    private List<SpssVariable> JoinSegments(List<SpssVariable> stored)
    {
        // Segments are counted as if each held 252 bytes, though each holds 255.
        const int NominalBytes = 252;
        var widths = Pairs(Subtype.VeryLongTexts);
        var variables = new List<SpssVariable>();
        for (var index = 0; index < stored.Count; index++)
        {
            var variable = stored[index];
            variables.Add(variable);
            if (!widths.Remove(variable.ShortName, out var digits))
                continue;
            if (!ushort.TryParse(digits, CultureInfo.InvariantCulture, out var width))
                throw BrokenText();
            if (width <= SpssVariable.SegmentBytes)
                continue;
            var count = (width + NominalBytes - 1) / NominalBytes;
            if (index + count > stored.Count)
                throw BrokenText();
            var segments = stored.GetRange(index, count);
            if (segments.SkipLast(1).Any(full => full.Width != SpssVariable.SegmentBytes) || !segments[^1].IsText)
                throw BrokenText();
            variable.Width = Math.Min(width, segments.Sum(segment => segment.Width));
            index += count - 1;
        }

        return widths.Count == 0 ? variables : throw BrokenText();
    }

    /// <summary>Records of entries that each start with a variable's name.</summary>
    private void ReadEntries(
        Subtype subtype,
        Dictionary<string, SpssVariable> byName,
        Action<BinaryFile, SpssVariable> read
    )
    {
        foreach (var bytes in All(subtype))
        {
            using var record = new BinaryFile(new MemoryStream(bytes)) { Order = file.Order };
            while (record.Remaining > 0)
            {
                var name = sink.Text.Name(record.Bytes(record.Int32())).ToUpperInvariant();
                if (byName.GetValueOrDefault(name) is not { IsText: true } variable)
                    throw new InvalidDataException("Labels or missing values name a text column that is not there.");
                read(record, variable);
            }
        }
    }

    private void ReadLabels(BinaryFile record, SpssVariable variable)
    {
        var labels = new List<(byte[] Code, byte[] Label)>();
        sink.Hold(0);
        record.Skip(sizeof(int));
        for (var left = record.Unsigned(4); left > 0; left--)
        {
            var code = record.Bytes(record.Int32());
            var label = record.Bytes(record.Int32());
            sink.Hold(code.Length + label.Length);
            labels.Add((code, label));
        }

        variable.LabelLists.Add(labels);
    }

    private static void ReadMissing(BinaryFile record, SpssVariable variable)
    {
        const int MostValues = 3;
        var count = record.Unsigned(1);
        var lengthField = record.Bytes(sizeof(int));
        if (variable.MissingTexts.Count + count > 2 * MostValues)
            throw new InvalidDataException("A column has an impossible number of missing values.");
        for (var index = 0; index < count; index++)
        {
            // Older versions of PSPP repeat the length before each value.
            if (index > 0)
                record.Accept(lengthField);
            variable.MissingTexts.Add(record.Bytes(record.Order.Int32(lengthField, 0)));
        }
    }

    /// <summary>Records of KEY=value, apart by tabs.</summary>
    private Dictionary<string, string> Pairs(Subtype subtype)
    {
        var pairs = new Dictionary<string, string>();
        foreach (ReadOnlySpan<byte> bytes in All(subtype))
        {
            foreach (var range in bytes.Split((byte)'\t'))
            {
                if (StoredText.Verbatim(bytes[range]).Split('=', 2) is not [var key, var value])
                    continue;
                sink.Hold(key.Length + value.Length);
                pairs[key.TrimEnd(' ')] = value;
            }
        }

        return pairs;
    }

    private IEnumerable<byte[]> All(Subtype subtype) =>
        _records.Where(record => record.Subtype == subtype).Select(record => record.Bytes);

    private static InvalidDataException BrokenText() => new("The parts of a very long text column do not add up.");
}
