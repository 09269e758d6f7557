using System.Globalization;
using System.IO.Compression;
using System.Security;
using System.Text;

namespace CounterfactualDensity.Data.Tests.Samples;

/// <summary>Writes the least that makes an xlsx file. A string that starts with # is an error cell.</summary>
internal static class Workbook
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Of(params (string Name, object?[][] Rows)[] sheets) =>
        OfXml([.. sheets.Select(sheet => (sheet.Name, SheetData(sheet.Rows)))]);

    /// <param name="sheets">Each with the content of its worksheet element.</param>
    public static byte[] OfXml(params (string Name, string Xml)[] sheets) => OfXml("", "", sheets);

    /// <param name="settings">Elements of the workbook other than its sheets.</param>
    /// <param name="format">The number format of style 2.</param>
    public static byte[] OfXml(string settings, string format, params (string Name, string Xml)[] sheets)
    {
        var listed = string.Concat(
            sheets.Select((sheet, index) => $"<sheet name='{sheet.Name}' sheetId='{index + 1}' r:id='r{index}'/>")
        );
        var links = string.Concat(
            sheets.Select(
                (_, index) =>
                    $"<Relationship Id='r{index}' Type='{Relations}/worksheet' Target='worksheets/sheet{index}.xml'/>"
            )
        );
        return Zip([
            (
                "xl/workbook.xml",
                $"<workbook xmlns='{Main}' xmlns:r='{Relations}'>{settings}<sheets>{listed}</sheets></workbook>"
            ),
            (
                "xl/_rels/workbook.xml.rels",
                $"<Relationships "
                    + $"xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{links}</Relationships>"
            ),
            (
                "xl/styles.xml",
                $"<styleSheet xmlns='{Main}'><numFmts><numFmt numFmtId='164' formatCode='{format}'/></numFmts>"
                    + "<cellXfs count='3'><xf numFmtId='0'/><xf numFmtId='14' applyNumberFormat='1'/>"
                    + "<xf numFmtId='164' applyNumberFormat='1'/></cellXfs></styleSheet>"
            ),
            .. sheets.Select(
                (sheet, index) =>
                    ($"xl/worksheets/sheet{index}.xml", $"<worksheet xmlns='{Main}'>{sheet.Xml}</worksheet>")
            ),
        ]);
    }

    public static string SheetData(object?[][] rows) =>
        $"<sheetData>{string.Concat(rows.Select((cells, index) => Row(cells, index + 1)))}</sheetData>";

    public static byte[] Zip(params (string Name, string Text)[] entries)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var (name, text) in entries)
            {
                using var entry = archive.CreateEntry(name).Open();
                entry.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return bytes.ToArray();
    }

    private static string Row(object?[] cells, int line)
    {
        var written = cells.Select((cell, column) => Cell(cell, $"{(char)('A' + column)}{line}"));
        return $"<row r='{line}'>{string.Concat(written)}</row>";
    }

    private static string Cell(object? value, string at) =>
        value switch
        {
            null => "",
            string text when text.StartsWith('#') => $"<c r='{at}' t='e'><v>{text}</v></c>",
            string text => $"<c r='{at}' t='str'><v>{SecurityElement.Escape(text)}</v></c>",
            bool truth => $"<c r='{at}' t='b'><v>{(truth ? 1 : 0)}</v></c>",
            DateTime date => string.Create(
                CultureInfo.InvariantCulture,
                $"<c r='{at}' s='1'><v>{date.ToOADate()}</v></c>"
            ),
            _ => string.Create(CultureInfo.InvariantCulture, $"<c r='{at}'><v>{value}</v></c>"),
        };
}
