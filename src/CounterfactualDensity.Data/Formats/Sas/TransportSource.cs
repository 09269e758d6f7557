using CounterfactualDensity.Data.Formats.Statistical;

namespace CounterfactualDensity.Data.Formats.Sas;

/// <summary>Reads a SAS transport file (.xpt) of one data set.</summary>
internal static class TransportSource
{
    private const int RecordBytes = TransportHeader.RecordBytes;

    public static void Read(BinaryFile file, CellSink sink)
    {
        sink.SetEncoding(declared: null);
        var header = TransportHeader.Read(file, sink);
        var start = file.Position;
        var padding = ScanRecords(file, sink);
        var columns = sink.SetHeader(header.Variables.ConvertAll(variable => variable.Name));
        var row = sink.RowBuffer(header.Variables.Sum(variable => (long)variable.Width));

        // Without a count, the rows are the fewest that leave nothing but padding.
        file.Position = start;
        var fewest = (file.Remaining - padding + row.Length - 1) / row.Length;
        var rows = header.Rows ?? fewest;
        if (rows < fewest)
            throw new InvalidDataException("It has more rows than its header says.");
        file.Require(rows, row.Length);
        DataLimits.CheckRows(rows, sink.File);
        for (var index = 0; index < rows; index++)
        {
            file.Fill(row);
            sink.StartRow();
            foreach (var column in columns)
            {
                var variable = header.Variables[column.Index];
                if (variable.IsText)
                    sink.AddText(column, row.AsSpan(variable.Offset, variable.Width));
                else
                    sink.AddNumber(column, FromIbm(variable.Bits(row, ByteOrder.Big)), variable.Scale);
            }
        }
    }

    /// <summary>
    /// IBM's hexadecimal form: a sign, 7 bits of a power of 16 plus 64, and a fraction of 56 bits. A missing value has
    /// no fraction, and its tag in the first byte.
    /// </summary>
    private static double FromIbm(long bits)
    {
        var first = (int)(bits >>> 56);
        var fraction = bits & ((1L << 56) - 1);
        if (fraction == 0)
            return first is '.' or '_' or (>= 'A' and <= 'Z') ? double.NaN : 0;
        var size = Math.ScaleB(fraction, 4 * ((first & 0x7F) - 64) - 56);
        return bits < 0 ? -size : size;
    }

    /// <summary>
    /// Checks that whole records of one data set remain, and returns how much of the last may be padding.
    /// </summary>
    private static int ScanRecords(BinaryFile file, CellSink sink)
    {
        Span<byte> record = stackalloc byte[RecordBytes];
        var padding = 0;
        while (file.Remaining > 0)
        {
            sink.Cancellation.ThrowIfCancellationRequested();
            file.Fill(record);
            if (TransportHeader.Is(record, "MEMB"u8) || TransportHeader.Is(record, "LIB"u8))
            {
                throw Variant.Refused(
                    sink.File,
                    "a SAS transport file of several data sets",
                    "Write the one that the study uses to a file of its own."
                );
            }

            padding = Math.Min(RecordBytes - 1, RecordBytes - 1 - record.LastIndexOfAnyExcept((byte)' '));
        }

        return padding;
    }
}
