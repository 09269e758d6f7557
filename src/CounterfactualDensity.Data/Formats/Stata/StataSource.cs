using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Formats.Statistical;

namespace CounterfactualDensity.Data.Formats.Stata;

/// <summary>
/// Reads a .dta file: first what follows the rows, so that a cut is found at once, and then the rows.
/// </summary>
internal static class StataSource
{
    public static void Read(BinaryFile file, CellSink sink)
    {
        var header = new StataHeader(file, sink);
        var variables = header.Variables;
        var columns = sink.SetHeader([.. variables.Select(variable => variable.Name)]);
        var row = sink.RowBuffer(header.RowBytes);
        file.Require(header.Rows, row.Length);
        DataLimits.CheckRows(header.Rows, sink.File);

        using var tail = new BinaryFile(file.Path!) { Order = file.Order };
        var longTexts = new StataLongTexts(tail, header, sink);
        tail.Position = header.FirstRow + header.Rows * row.Length;
        if (header.IsTagged)
        {
            tail.Expect("</data><strls>"u8);
            longTexts.Scan(isWanted: columns.Any(column => variables[column.Index].Type == StataType.StrL));
            tail.Expect("</strls><value_labels>"u8);
        }

        ReadValueLabels(tail, header, columns, sink);
        for (var index = 0; index < header.Rows; index++)
        {
            file.Fill(row);
            sink.StartRow();
            foreach (var column in columns)
            {
                var variable = variables[column.Index];
                var field = row.AsSpan(variable.Offset, variable.Width);
                if (variable.Type == StataType.Text)
                    AddText(column, field, sink);
                else if (variable.Type == StataType.StrL)
                    longTexts.Add(column, field);
                else
                    sink.AddNumber(column, variable.Number(row, file.Order), variable.Scale);
            }
        }
    }

    /// <summary>What follows a text's closing zero is left over from other values.</summary>
    private static void AddText(RawColumn column, Span<byte> field, CellSink sink)
    {
        field[StoredText.BeforeZero(field).Length..].Clear();
        sink.AddText(column, field);
    }

    private static void ReadValueLabels(BinaryFile file, StataHeader header, RawColumn[] columns, CellSink sink)
    {
        const int Padding = 3;
        var users = columns
            .Where(column => header.Variables[column.Index] is { Scale: null, LabelName.Length: > 0 })
            .ToLookup(column => header.Variables[column.Index].LabelName);
        while (header.IsTagged ? file.Accept("<lbl>"u8) : file.Remaining > 0)
        {
            var length = file.Int32();
            var name = StoredText.Verbatim(StoredText.BeforeZero(file.Bytes(header.NameBytes)));
            file.Skip(Padding);
            if (users.Contains(name))
            {
                var labels = Labels(file.Bytes(length), file.Order, sink);
                foreach (var column in users[name])
                    column.ValueLabels = labels;
            }
            else
            {
                file.Skip(length);
            }

            if (header.IsTagged)
                file.Expect("</lbl>"u8);
        }

        if (header.IsTagged)
            file.Expect("</value_labels></stata_dta>"u8);
    }

    /// <summary>A table is a count, the length of all its text, each label's offset, each code, and the text.</summary>
    private static IReadOnlyDictionary<string, string>? Labels(byte[] table, ByteOrder order, CellSink sink)
    {
        var count = order.Unsigned(table, 0, 4);
        var offsets = ByteOrder.Slice(table, 8, 4 * count);
        var codes = ByteOrder.Slice(table, 8 + 4 * count, 4 * count);
        var text = ByteOrder.Slice(table, 8 + 8 * count, order.Int32(table, 4));
        var labels = new LabelSet(sink);
        for (var index = 0; index < count; index++)
        {
            var code = order.Int32(codes, 4 * index);
            long offset = order.Int32(offsets, 4 * index);
            if (code <= StataVariable.LargestLong)
                labels.Add(code, StoredText.BeforeZero(ByteOrder.Slice(text, offset, text.Length - offset)));
        }

        return labels.Labels;
    }
}
