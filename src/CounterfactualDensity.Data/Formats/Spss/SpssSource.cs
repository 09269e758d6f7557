using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Formats.Statistical;

namespace CounterfactualDensity.Data.Formats.Spss;

/// <summary>Reads a .sav or .zsav file, a row at a time.</summary>
internal sealed class SpssSource(SpssDictionary dictionary, ByteOrder order, CellSink sink)
{
    public static void Read(BinaryFile file, CellSink sink)
    {
        var dictionary = new SpssDictionary(file, sink);
        using var blocks = dictionary.Compression == SpssCompression.Zlib ? new SpssZlibBlocks(file, sink) : null;
        ByteSource bytes = blocks is null
            ? buffer => file.Stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)
            : blocks.Read;
        if (dictionary.Compression != SpssCompression.None)
            bytes = new SpssBytecode(bytes, dictionary, file.Order).Read;
        new SpssSource(dictionary, file.Order, sink).ReadRows(bytes);
        blocks?.Finish();
    }

    private void ReadRows(ByteSource bytes)
    {
        var columns = sink.SetHeader([.. dictionary.Variables.Select(variable => sink.Text.Name(variable.Name))]);
        foreach (var column in columns)
            column.ValueLabels = Labels(dictionary.Variables[column.Index]);

        var row = sink.RowBuffer(dictionary.RowBytes);
        while (sink.Rows != dictionary.Rows)
        {
            var length = bytes(row);
            if (length == 0 && dictionary.Rows is null)
                return;
            if (length < row.Length)
                throw BinaryFile.EndsEarly();
            sink.StartRow();
            foreach (var column in columns)
                Add(column, row);
        }

        // A count that is too low would lose rows in silence. Padding is no row.
        if (bytes(row) == row.Length && row.AsSpan().ContainsAnyExcept((byte)0, (byte)0x1A))
            throw new InvalidDataException("It has more rows than its header says.");
    }

    private void Add(RawColumn column, Span<byte> row)
    {
        var variable = dictionary.Variables[column.Index];
        if (variable.IsText)
        {
            var text = variable.JoinText(row);
            sink.AddText(column, variable.IsMissing(text) ? default : text);
        }
        else
        {
            sink.AddNumber(column, Number(variable, row[variable.Offset..]), variable.Scale);
        }
    }

    /// <summary>NaN if it is missing.</summary>
    private double Number(SpssVariable variable, ReadOnlySpan<byte> element)
    {
        var value = order.Double(element, 0);
        var isMissing = value == dictionary.SystemMissing || value == double.MinValue || variable.IsMissing(value);
        return isMissing ? double.NaN : value;
    }

    /// <summary>Without those of missing values, which no cell keeps.</summary>
    private IReadOnlyDictionary<string, string>? Labels(SpssVariable variable)
    {
        var labels = new LabelSet(sink);
        foreach (var (code, label) in variable.LabelLists.SelectMany(list => list))
        {
            if (variable.IsText && !variable.IsMissing(code))
                labels.Add(code, label);
            else if (
                !variable.IsText
                && variable.Scale is null
                && Number(variable, code) is not double.NaN and var value
            )
                labels.Add(value, label);
            else
                sink.Hold(0);
        }

        return labels.Labels;
    }
}
