using CounterfactualDensity.Data.Cells;
using ExcelDataReader;

namespace CounterfactualDensity.Data.Formats;

/// <param name="Matches">How many of the wanted names its header holds.</param>
internal sealed record Sheet(int Index, string Name, bool IsVisible, long Cells, HeadRow Header, int Matches);

/// <summary>Finds the sheet of a workbook that holds the data.</summary>
internal static class SheetChoice
{
    /// <summary>
    /// The sheet named; else the only one with the wanted columns; or, when all columns are wanted, the largest.
    /// </summary>
    public static Sheet Choose(IExcelDataReader reader, RawTable table)
    {
        var names = new List<string>();
        do names.Add(reader.Name);
        while (reader.NextResult());

        var named = table.Options.Sheet is { } wanted ? IndexOf(names, wanted, table.File) : (int?)null;
        var sheets = new List<Sheet>();
        reader.Reset();
        for (var index = 0; index < names.Count; index++, reader.NextResult())
        {
            if ((named ?? index) == index && Describe(reader, index, table) is { } sheet)
                sheets.Add(sheet);
        }

        if (sheets.Count == 0)
            throw new InputException(
                $"{table.File} has no column names where they are looked for. "
                    + "Check the workbook, and sheet and header_line under data."
            );
        var most = sheets.Max(sheet => sheet.Matches);
        sheets.RemoveAll(sheet => sheet.Matches < most);
        if (sheets.Exists(sheet => sheet.IsVisible))
            sheets.RemoveAll(sheet => !sheet.IsVisible);
        if (sheets.Count == 1 || most == 0)
            return sheets.MaxBy(sheet => sheet.Cells)!;
        throw new InputException(
            $"{table.File} has the study's columns on several sheets: "
                + $"{string.Join(", ", sheets.Take(25).Select(sheet => Names.Quote(sheet.Name)))}. "
                + "Under data, set sheet to one of them."
        );
    }

    private static int IndexOf(List<string> names, string wanted, string file)
    {
        if (Names.Find(names, wanted) is >= 0 and var index)
            return index;
        if (
            int.TryParse(wanted, System.Globalization.CultureInfo.InvariantCulture, out var number)
            && number >= 1
            && number <= names.Count
        )
            return number - 1;
        throw new InputException($"{file} has no sheet {Names.Quote(wanted)}. {Names.Suggestion(names, wanted)}");
    }

    private static Sheet? Describe(IExcelDataReader reader, int index, RawTable table)
    {
        var cells = (long)reader.RowCount * reader.FieldCount;
        if (cells > DataLimits.SheetCells)
        {
            throw new InputException(
                $"{table.File}: the sheet {Names.Quote(reader.Name)} spans more than "
                    + $"{DataLimits.Text(DataLimits.SheetCells)} cells, which is the limit. "
                    + "Delete any stray cells far from the table, or save it as CSV."
            );
        }

        var wanted = HeadRow.NameSet(table.Wanted);
        var header = new ExcelHeader(reader, table.Options.HeaderLine).Find(wanted);
        return header is null
            ? null
            : new Sheet(index, reader.Name, reader.VisibleState == "visible", cells, header, header.Matches(wanted));
    }
}
