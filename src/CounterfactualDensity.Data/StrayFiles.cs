namespace CounterfactualDensity.Data;

/// <summary>
/// Tells the files that lie beside a table in a folder or a zip archive. It goes by name alone, since a coordinator
/// lists a folder before it knows that it may open the files. A name that could be a table's is never stray.
/// </summary>
internal static class StrayFiles
{
    private static readonly string[] Endings =
    [
        .. ".crc .md5 .sha1 .sha256 .ini .log .yaml .yml".Split(' '),
        .. ".md .pdf .doc .docx .rtf .png .jpg .jpeg".Split(' '),
        .. ".r .rmd .py .ipynb .sql .do .sas .sps .sh".Split(' '),
    ];

    private static readonly string[] Notes = ["readme", "read_me", "license", "licence", "changelog", "sha256sums"];
    private static readonly string[] WholeNames = ["thumbs.db", "schema.json", "metadata.json", "manifest.json"];

    /// <summary>Whether Spark and its kin would pass over it. A partition's key may start with anything.</summary>
    public static bool IsHidden(string step) => step is ['.' or '_', ..] && !step.Contains('=');

    /// <summary>Whether it is a document, a script, a checksum, or something that a desktop leaves behind.</summary>
    public static bool IsStray(string fileName)
    {
        var name = fileName.ToLowerInvariant();
        var ending = Path.GetExtension(name);
        return Endings.Contains(ending)
            || WholeNames.Contains(name)
            || (ending is "" or ".txt" or ".html" && Notes.Contains(Path.GetFileNameWithoutExtension(name)))
            || name.StartsWith("~$", StringComparison.Ordinal)
            || name.EndsWith("_$folder$", StringComparison.Ordinal);
    }

    public static bool IsNamedAsText(string fileName)
    {
        var name = fileName.ToLowerInvariant();
        return Path.GetExtension(name.EndsWith(".gz", StringComparison.Ordinal) ? name[..^3] : name)
            is ".csv"
                or ".tsv";
    }
}
