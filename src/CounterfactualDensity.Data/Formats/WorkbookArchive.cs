using System.IO.Compression;
using System.Xml;

namespace CounterfactualDensity.Data.Formats;

/// <summary>The files inside an xlsx workbook, for what its library does not tell.</summary>
internal static class WorkbookArchive
{
    /// <summary>The list of sheets. Null if the archive is not a workbook.</summary>
    public static ZipArchiveEntry? MainEntry(ZipArchive archive) =>
        archive.Entries.FirstOrDefault(entry =>
            Path.GetFileName(PathOf(entry)).StartsWith("workbook", StringComparison.OrdinalIgnoreCase)
            && Path.GetExtension(entry.Name).ToLowerInvariant() is ".xml" or ".bin"
        );

    /// <summary>A sheet's cells. Null in a binary workbook.</summary>
    public static ZipArchiveEntry? SheetEntry(ZipArchive archive, string sheet)
    {
        if (MainEntry(archive) is not { } main || main.Name.EndsWith(".bin", StringComparison.OrdinalIgnoreCase))
            return null;
        var id = Attribute(main, "sheet", "id", xml => xml.GetAttribute("name") == sheet);
        var path = PathOf(main);
        var folder = path[..(path.LastIndexOf('/') + 1)];
        var links = Find(archive, $"{folder}_rels/{path[folder.Length..]}.rels");
        var target = Attribute(links, "Relationship", "Target", xml => xml.GetAttribute("Id") == id);
        return target is null ? null : Find(archive, target.StartsWith('/') ? target[1..] : folder + target);
    }

    /// <summary>Whether the workbook asks to be computed when opened. Excel drops the request when it saves.</summary>
    public static bool AwaitsCalculation(ZipArchive archive) =>
        Attribute(MainEntry(archive), "calcPr", "fullCalcOnLoad", _ => true) is "1" or "true";

    public static XmlReader OpenXml(ZipArchiveEntry entry) =>
        XmlReader.Create(entry.Open(), new XmlReaderSettings { CloseInput = true, IgnoreWhitespace = true });

    private static string PathOf(ZipArchiveEntry entry) => entry.FullName.Replace('\\', '/').TrimStart('/');

    private static ZipArchiveEntry? Find(ZipArchive archive, string path) =>
        archive.Entries.FirstOrDefault(entry => PathOf(entry).Equals(path, StringComparison.OrdinalIgnoreCase));

    /// <summary>An attribute, in any namespace, of the first such element that matches.</summary>
    private static string? Attribute(ZipArchiveEntry? entry, string element, string name, Func<XmlReader, bool> matches)
    {
        if (entry is null)
            return null;
        using var xml = OpenXml(entry);
        while (xml.Read())
        {
            if (xml.NodeType != XmlNodeType.Element || xml.LocalName != element || !matches(xml))
                continue;
            while (xml.MoveToNextAttribute())
            {
                if (xml.LocalName == name)
                    return xml.Value;
            }
        }

        return null;
    }
}
