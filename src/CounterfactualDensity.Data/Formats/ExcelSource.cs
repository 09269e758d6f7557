using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml;
using CounterfactualDensity.Data.Cells;
using ExcelDataReader;

namespace CounterfactualDensity.Data.Formats;

/// <summary>Reads one sheet of an Excel workbook, taking each cell's value rather than how it is shown.</summary>
internal sealed class ExcelSource(IExcelDataReader reader, RawTable table, CancellationToken cancellation)
{
    private bool _hasBlanks;

    public static void Read(string path, RawTable table, CancellationToken cancellation)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var file = DataFile.Open(path);
        try
        {
            var isArchive = file.ReadByte() == 'P';
            if (isArchive)
                CheckArchive(file, table);
            file.Position = 0;
            using var reader = ExcelReaderFactory.CreateReader(file);
            var sheet = SheetChoice.Choose(reader, table);
            var source = new ExcelSource(reader, table, cancellation);
            source.ReadSheet(sheet);
            if (isArchive)
                ExcelFormulas.Check(file, sheet, table, source._hasBlanks, cancellation);
        }
        catch (OutOfMemoryException error)
        {
            throw new InputException(
                $"{table.File} does not fit in memory as a workbook, or is damaged. Save the sheet as CSV.",
                error
            );
        }
        catch (Exception error)
            when (error is XmlException || FileDamage.Explains(error, typeof(IExcelDataReader), typeof(ZipArchive)))
        {
            // The library's messages can quote values.
            throw new InputException(
                $"{table.File} cannot be read as an Excel workbook: it is cut short, "
                    + "damaged or protected by a password. Save it again as xlsx or CSV.",
                error
            );
        }
    }

    /// <summary>A cell of the current row as text, for finding the header.</summary>
    public static string TextOf(IExcelDataReader reader, int index) =>
        Convert.ToString(reader.GetValue(index), CultureInfo.InvariantCulture)?.Trim() ?? "";

    /// <summary>The sizes that an archive declares can be trusted, since decompression stops at them.</summary>
    private static void CheckArchive(FileStream file, RawTable table)
    {
        using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);

        // A damaged archive may declare sizes whose sum is past any whole number.
        var expanded = long.CreateSaturating(archive.Entries.Sum(entry => (double)entry.Length));
        table.Expansion.Add(file.Length, expanded);
        if (
            archive.Entries.Any(entry =>
                entry.Length > DataLimits.ResidentBytes
                && !entry.FullName.Contains("worksheets", StringComparison.OrdinalIgnoreCase)
            )
        )
        {
            throw new InputException(
                $"{table.File} holds more than {DataLimits.ResidentBytes >> 20} MB of text or styles, "
                    + "which is the limit for a workbook. Save the sheet as CSV."
            );
        }
    }

    private void ReadSheet(Sheet sheet)
    {
        reader.Reset();
        for (var index = 0; index < sheet.Index; index++)
            reader.NextResult();
        table.Options = table.Options with { Format = "xlsx", Sheet = sheet.Name, HeaderLine = (int)sheet.Header.Line };
        table.Place = line => FormattableString.Invariant($"row {line}");
        var columns = table.SetHeader(sheet.Header.Cells);
        CheckMergedCells(columns, sheet.Header.Line);
        for (var line = 1; reader.Read(); line++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (line <= sheet.Header.Line)
                continue;
            foreach (var column in columns)
                _hasBlanks |= reader.GetValue(column.Index) is null or "";
            if (IsBlankRow())
                continue;
            table.AddRows(line);
            foreach (var column in columns)
                Add(column);
        }
    }

    /// <summary>Only the first of merged cells holds the value, so the others would pass for missing.</summary>
    private void CheckMergedCells(RawColumn[] columns, long headerLine)
    {
        foreach (var range in reader.MergeCells ?? [])
        {
            if (range.ToRow < headerLine || range.ToRow == range.FromRow)
                continue;
            if (
                Array.Find(columns, column => column.Index >= range.FromColumn && column.Index <= range.ToColumn)
                is not { } merged
            )
                continue;
            throw new InputException(
                $"{table.File}, {table.Place(range.FromRow + 1)}, column {Names.Quote(merged.Name)}: "
                    + "this cell is merged with those below. Unmerge them, and fill in each row."
            );
        }
    }

    private bool IsBlankRow()
    {
        for (var index = 0; index < reader.FieldCount; index++)
        {
            if (reader.GetValue(index) is { } value && (value is not string text || !string.IsNullOrWhiteSpace(text)))
                return false;
        }

        return true;
    }

    private void Add(RawColumn column)
    {
        switch (reader.GetValue(column.Index))
        {
            case double number:
                column.AddNumber(number);
                break;
            case int whole:
                column.AddNumber(whole);
                break;
            case bool truth:
                column.AddTruth(truth);
                break;
            case DateTime date when ExcelTimes.Days(date, reader.GetNumberFormatString(column.Index)) is { } days:
                column.AddNumber(days);
                break;
            case DateTime date:
                column.AddDate(date);
                break;
            case TimeSpan duration:
                column.AddNumber(duration.TotalDays);
                break;
            // An empty cell, or one that shows an error such as #N/A, has no value and so no text.
            default:
                column.AddText(TextOf(reader, column.Index));
                break;
        }
    }
}
