using System.Globalization;
using System.IO.Compression;
using System.Xml;
using CounterfactualDensity.Data.Cells;

namespace CounterfactualDensity.Data.Formats;

/// <summary>
/// Finds formulas that were never computed. Programs that write workbooks leave that to Excel, and store no value,
/// which would pass for missing, or store 0.
/// </summary>
internal static class ExcelFormulas
{
    /// <param name="hasBlanks">Whether any wanted cell was read as empty.</param>
    public static void Check(Stream file, Sheet sheet, RawTable table, bool hasBlanks, CancellationToken cancellation)
    {
        using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        if (WorkbookArchive.SheetEntry(archive, sheet.Name) is not { } entry)
            return;
        var mayHoldZeros = WorkbookArchive.AwaitsCalculation(archive);
        if (!hasBlanks && !mayHoldZeros)
            return;

        var wanted = table.Columns.Distinct().ToDictionary(column => column.Index);
        Formula? firstZero = null;
        using var xml = WorkbookArchive.OpenXml(entry);
        foreach (var formula in Formulas(xml, cancellation))
        {
            // One value other than 0, in any column, shows that the formulas were computed.
            mayHoldZeros &= formula.Value is null or "0";
            if (formula.Row <= sheet.Header.Line || !wanted.TryGetValue(formula.Column, out var column))
                continue;
            if (formula.Value is null)
                throw NotComputed(table, column, formula.Row);
            firstZero ??= formula;
        }

        if (mayHoldZeros && firstZero is { } zero)
            throw NotComputed(table, wanted[zero.Column], zero.Row);
    }

    private static InputException NotComputed(RawTable table, RawColumn column, int row) =>
        new(
            $"{table.File}, {table.Place(row)}, column {Names.Quote(column.Name)}: this cell is a formula whose "
                + "value was never computed. Open the workbook in Excel or LibreOffice, recalculate it and save it."
        );

    /// <summary>A row or a cell that does not state its place follows the one before.</summary>
    private static IEnumerable<Formula> Formulas(XmlReader xml, CancellationToken cancellation)
    {
        var row = 0;
        var column = -1;
        while (xml.Read())
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "row" })
            {
                cancellation.ThrowIfCancellationRequested();
                row = int.TryParse(xml.GetAttribute("r"), CultureInfo.InvariantCulture, out var line) ? line : row + 1;
                column = -1;
            }
            else if (xml is { NodeType: XmlNodeType.Element, LocalName: "c" })
            {
                column = xml.GetAttribute("r") is { } reference ? ColumnOf(reference) : column + 1;
                if (!xml.IsEmptyElement && IsFormula(xml, out var value))
                    yield return new Formula(row, column, value);
            }
        }
    }

    /// <summary>Reads to the cell's end. An empty value counts as stored only where the result is text.</summary>
    private static bool IsFormula(XmlReader xml, out string? value)
    {
        var isText = xml.GetAttribute("t") is "str" or "inlineStr";
        var depth = xml.Depth;
        var isFormula = false;
        var isInValue = false;
        value = null;
        while (xml.Read() && xml.Depth > depth)
        {
            if (xml.NodeType == XmlNodeType.Element && xml.Depth == depth + 1)
            {
                isFormula |= xml.LocalName == "f";
                isInValue = xml.LocalName is "v" or "is";
                if (isInValue && isText)
                    value = "";
            }
            else if (isFormula && isInValue && xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA)
            {
                value = xml.Value;
            }
        }

        return isFormula;
    }

    /// <summary>The column, from 0, of a reference such as AB12.</summary>
    private static int ColumnOf(string reference) =>
        reference.TakeWhile(char.IsAsciiLetter).Aggregate(0, (number, letter) => 26 * number + (letter & 0x1F)) - 1;

    /// <param name="Value">Null if none is stored.</param>
    private readonly record struct Formula(int Row, int Column, string? Value);
}
