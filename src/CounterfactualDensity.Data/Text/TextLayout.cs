using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Text;

/// <summary>The first rows of a text file as one delimiter splits them, and the header among them.</summary>
internal sealed class TextLayout
{
    /// <summary>In order of preference: the rarer a character is inside values, the more its presence says.</summary>
    private static readonly string[] Delimiters = ["tab", "semicolon", "pipe", "comma", "spaces"];

    private readonly int _matches;
    private readonly double _agreement;
    private readonly int _usualWidth;

    private TextLayout(string delimiter, List<HeadRow> rows, HashSet<string> wanted, int? headerLine)
    {
        Delimiter = delimiter;
        _usualWidth = UsualWidth(rows);
        Header = headerLine is null
            ? HeadRow.FindHeader(rows, _usualWidth, wanted)
            : rows.Find(row => row.Line == headerLine);
        Body = Header is null ? [] : rows[(rows.IndexOf(Header) + 1)..];
        _usualWidth = UsualWidth(Body);
        _matches = Header?.Matches(wanted) ?? 0;
        if (Header is not { Cells.Length: > 1, IsMisquoted: false } || !(Header.Fits(_usualWidth) || Body.Count == 0))
            return;

        // A share rather than a count, since the wrong delimiter makes two rows of one that has a line break in quotes.
        _agreement = (1.0 + Body.Count(row => row.Cells.Length == _usualWidth && !row.IsMisquoted)) / rows.Count;
    }

    public string Delimiter { get; }

    public HeadRow? Header { get; }

    /// <summary>The sampled rows below the header.</summary>
    public List<HeadRow> Body { get; }

    private bool IsMostlyEven =>
        _agreement > 0 && 2 * (1 + Body.Count(row => row.Cells.Length == _usualWidth)) > Body.Count;

    public static byte ByteOf(string delimiter) =>
        (byte)(
            delimiter switch
            {
                "tab" => '\t',
                "semicolon" => ';',
                "pipe" => '|',
                "spaces" => ' ',
                _ => ',',
            }
        );

    /// <summary>
    /// The layout whose header holds most of the wanted names and, among equals, under which most rows agree in width.
    /// </summary>
    public static TextLayout Detect(RecordReader reader, RawTable table)
    {
        var wanted = HeadRow.NameSet(table.Wanted);
        var headerLine = table.Options.HeaderLine;
        var declared = reader.SkipSeparatorLine() is { } separator
            ? Array.Find(Delimiters, name => ByteOf(name) == separator)
            : null;
        if (headerLine is { } line)
            reader.SkipTo(line);
        if ((table.Options.Delimiter ?? declared) is { } known)
            return new TextLayout(known, reader.Peek(ByteOf(known)), wanted, headerLine);

        TextLayout? best = null;
        foreach (var delimiter in Delimiters)
        {
            if (delimiter != "comma" && !reader.Holds(ByteOf(delimiter)))
                continue;
            var layout = new TextLayout(delimiter, reader.Peek(ByteOf(delimiter)), wanted, headerLine);

            // Runs of spaces include tabs, and would close the gap of an empty field.
            var yieldsToTabs = delimiter == "spaces" && best is { Delimiter: "tab" } && best.IsMostlyEven;
            if (
                best is null
                || layout._matches > best._matches
                || (layout._matches == best._matches && layout._agreement > best._agreement && !yieldsToTabs)
            )
                best = layout;
        }

        return best!;
    }

    /// <summary>
    /// Whether each row starts with a name that the header lacks. One field too many has other causes too, which would
    /// shift every column.
    /// </summary>
    public bool HasRowNames(RawTable table, string file)
    {
        if (table.Options.RowNames is { } set)
            return set;
        if (_usualWidth != Header!.Cells.Length + 1)
            return false;
        var rows = Body.FindAll(row => row.Cells.Length == _usualWidth);
        var areQuoted = Header.StartsQuoted && rows.TrueForAll(row => row.StartsQuoted);
        var areDistinct = rows.Select(row => row.Cells[0]).Distinct().Count() == rows.Count;
        var endBlank = rows.TrueForAll(row => row.Cells[^1].Length == 0);
        if (endBlank && !(areQuoted && areDistinct))
            return false;
        if (
            !endBlank
            && areDistinct
            && (areQuoted || (Delimiter == "tab" && !rows.Exists(row => NumberParser.IsNumber(row.Cells[0]))))
        )
            return true;
        throw new InputException(
            FormattableString.Invariant($"{file}, line {rows[0].Line}: the rows have one field more than the header. ")
                + "If each starts with a row name, as R writes it, set row_names: "
                + "true under data; if each ends in a delimiter, row_names: false. "
                + "Otherwise complete the header, or quote the values that hold the delimiter."
        );
    }

    /// <summary>
    /// The number of fields that every row must have: the header's, give or take row names and trailing delimiters.
    /// </summary>
    public int Width(bool hasRowNames)
    {
        var width = Header!.Cells.Length;
        if (hasRowNames)
            return width + 1;
        var isPadded =
            _usualWidth > width
            && Body.TrueForAll(row => Array.FindLastIndex(row.Cells, cell => cell.Length > 0) < width);
        return isPadded || (_usualWidth > 0 && _usualWidth < width && Header.Fits(_usualWidth)) ? _usualWidth : width;
    }

    /// <summary>The commonest width; among equals the greatest, since titles are narrow.</summary>
    private static int UsualWidth(List<HeadRow> rows)
    {
        var counts = new Dictionary<int, int>();
        var usual = 0;
        var most = 0;
        foreach (var row in rows)
        {
            var width = row.Cells.Length;
            var count = counts.GetValueOrDefault(width) + 1;
            counts[width] = count;
            if (count > most || (count == most && width > usual))
            {
                usual = width;
                most = count;
            }
        }

        return usual;
    }
}
