using CounterfactualDensity.Data.Formats.Statistical;

namespace CounterfactualDensity.Data.Formats.Spss;

internal enum SpssCompression
{
    None,
    Bytecode,
    Zlib,
}

/// <summary>All that precedes the rows of a .sav file (GNU PSPP Developers Guide, "System File Format").</summary>
internal sealed class SpssDictionary
{
    /// <summary>A row is a series of elements of this size: a number, or a piece of a text.</summary>
    public const int ElementBytes = 8;

    private const int HeaderBytes = 176;
    private const int VariableRecord = 2;
    private const int ValueLabelRecord = 3;
    private const int LabelledVariablesRecord = 4;
    private const int DocumentRecord = 6;
    private const int ExtensionRecord = 7;
    private const int EndRecord = 999;

    private readonly BinaryFile _file;
    private readonly CellSink _sink;

    /// <summary>The variable that starts at each element. Null where a text continues.</summary>
    private readonly List<SpssVariable?> _elements = [];
    private int _continuationsDue;

    /// <summary>Leaves the file at its first row.</summary>
    public SpssDictionary(BinaryFile file, CellSink sink)
    {
        _file = file;
        _sink = sink;
        var header = file.Bytes(HeaderBytes);
        var order = file.Order = new ByteOrder(IsBigEndian: header[64] == 0);
        Compression = (SpssCompression)order.Int32(header, 72);
        if (order.Int32(header, 64) is not (2 or 3) || !Enum.IsDefined(Compression))
            throw new InvalidDataException("Its header names no known layout.");
        Rows = order.Int32(header, 80) is > 0 and var rows ? rows : null;
        Bias = order.Double(header, 84);

        var extensions = new SpssExtensions(file, sink);
        ReadRecords(extensions);
        sink.SetEncoding(extensions.EncodingName());
        SystemMissing = extensions.SystemMissing();
        Rows ??= extensions.Rows();
        Variables = extensions.Complete([.. _elements.OfType<SpssVariable>()]);
    }

    public SpssCompression Compression { get; }

    /// <summary>Null if the writer did not say.</summary>
    public long? Rows { get; }

    /// <summary>What bytecode adds to a small whole number.</summary>
    public double Bias { get; }

    public double SystemMissing { get; }

    public IReadOnlyList<SpssVariable> Variables { get; }

    public long RowBytes => (long)ElementBytes * _elements.Count;

    private static long RoundUp(long length, int multiple) => (length + multiple - 1) / multiple * multiple;

    /// <summary>Some writers give LOWEST and HIGHEST as NaN.</summary>
    private static double OpenEnd(double end, double extreme) => double.IsNaN(end) ? extreme : end;

    private void ReadRecords(SpssExtensions extensions)
    {
        for (var type = _file.Int32(); type != EndRecord; type = _file.Int32())
        {
            if (type == VariableRecord)
                ReadVariable();
            else if (type == ValueLabelRecord)
                ReadValueLabels();
            else if (type == DocumentRecord)
                _file.Skip(80 * _file.Unsigned(4));
            else if (type == ExtensionRecord)
                extensions.Read();
            else
                throw new InvalidDataException("Its dictionary has a record of an unknown type.");
        }

        _file.Skip(4);
        if (_continuationsDue > 0)
            throw WrongWidth();
    }

    private void ReadVariable()
    {
        var record = _file.Bytes(28);
        var order = _file.Order;
        var width = order.Int32(record, 0);
        var missingCount = order.Int32(record, 8);
        if (width is < -1 or > SpssVariable.SegmentBytes || (width == -1) != (_continuationsDue > 0))
            throw WrongWidth();
        if (missingCount is < -3 or -1 or > 3)
            throw new InvalidDataException("A column has an impossible number of missing values.");
        if (order.Int32(record, 4) != 0)
            _file.Skip(RoundUp(_file.Unsigned(4), 4));
        var missing = _file.Bytes(ElementBytes * Math.Abs(missingCount)).Chunk(ElementBytes).ToList();
        _sink.Hold(width == -1 ? 0 : 256);
        if (width == -1)
        {
            _continuationsDue--;
            _elements.Add(null);
            return;
        }

        var variable = new SpssVariable(record[20..], (int)RowBytes, width, printFormat: order.Int32(record, 12));
        _continuationsDue = Math.Max(0, width - 1) / ElementBytes;
        _elements.Add(variable);
        if (variable.IsText)
        {
            variable.MissingTexts.AddRange(missing);
            return;
        }

        // A negative count says that the first two values are the ends of a range.
        var numbers = missing.ConvertAll(value => order.Double(value, 0));
        if (missingCount < 0)
            variable.MissingNumbers.Add((OpenEnd(numbers[0], double.MinValue), OpenEnd(numbers[1], double.MaxValue)));
        variable.MissingNumbers.AddRange(numbers.Skip(missingCount < 0 ? 2 : 0).Select(value => (value, value)));
    }

    private void ReadValueLabels()
    {
        var labels = new List<(byte[] Code, byte[] Label)>();
        for (var left = _file.Unsigned(4); left > 0; left--)
        {
            var code = _file.Bytes(ElementBytes);
            var label = _file.Bytes(_file.Unsigned(1));
            _file.Skip(RoundUp(1 + label.Length, ElementBytes) - 1 - label.Length);
            _sink.Hold(label.Length);
            labels.Add((code, label));
        }

        if (_file.Int32() != LabelledVariablesRecord)
            throw new InvalidDataException("A list of value labels names no columns.");
        for (var left = _file.Unsigned(4); left > 0; left--)
        {
            var variable = _elements.ElementAtOrDefault(_file.Int32() - 1)
                ?? throw new InvalidDataException("A list of value labels names a column that is not there.");
            _sink.Hold(0);
            variable.LabelLists.Add(labels);
        }
    }

    private static InvalidDataException WrongWidth() => new("A column's width does not fit its place in the row.");
}
