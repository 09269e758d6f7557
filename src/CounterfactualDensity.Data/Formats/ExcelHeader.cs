using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Values;
using ExcelDataReader;

namespace CounterfactualDensity.Data.Formats;

/// <summary>
/// Finds a sheet's header, which may take two or three rows: some names are merged down through them, and the others
/// stand below a heading that is merged across. Its line is its last row. The library counts merged rows from 0, so a
/// range's first line is FromRow + 1.
/// </summary>
internal sealed class ExcelHeader
{
    private const int MostRows = 3;

    private readonly Dictionary<long, string[]> _written = [];
    private readonly List<CellRange> _merges;
    private readonly int _width;
    private readonly int? _headerLine;

    /// <summary>Reads the first rows of the current sheet.</summary>
    public ExcelHeader(IExcelDataReader reader, int? headerLine)
    {
        _width = reader.FieldCount;
        _headerLine = headerLine;
        for (var line = 1; _written.Count < HeadRow.Sampled && reader.Read(); line++)
        {
            if (line <= headerLine - MostRows)
                continue;
            var texts = new string[_width];
            for (var column = 0; column < texts.Length; column++)
                texts[column] = ExcelSource.TextOf(reader, column);
            if (Array.Exists(texts, text => text.Length > 0))
                _written[line] = texts;
        }

        _merges =
        [
            .. (reader.MergeCells ?? []).Where(range =>
                range.ToRow - range.FromRow is >= 0 and < MostRows && TextOf(range).Length > 0
            ),
        ];
    }

    public HeadRow? Find(HashSet<string> wanted)
    {
        var rows = _written.Keys.Union(_merges.Select(range => range.ToRow + 1L)).Order().Select(RowAt).ToList();
        var header = _headerLine is null
            ? HeadRow.FindHeader(rows, _width, wanted)
            : rows.Find(row => row.Line == _headerLine);
        if (header is null)
            return null;

        // A note that is merged down beside the table must not turn a row of data into names.
        var last = Covering(header.Line).Select(range => range.ToRow + 1L).DefaultIfEmpty(header.Line).Max();
        var below = rows.FindAll(row => row.Line > header.Line && row.Line <= last);
        var isHeader =
            below.Count > 0
            && below[^1].Matches(wanted) >= header.Matches(wanted)
            && !below.Exists(row => row.Cells.Any(NumberParser.IsNumber));
        return isHeader ? below[^1] : header;
    }

    private IEnumerable<CellRange> Covering(long line) =>
        _merges.Where(range => range.FromRow < line && line <= range.ToRow + 1);

    private string TextOf(CellRange range) =>
        _written.GetValueOrDefault(range.FromRow + 1)?.ElementAtOrDefault(range.FromColumn) ?? "";

    /// <summary>The names that the columns have if the header ends on this line.</summary>
    private HeadRow RowAt(long line)
    {
        var cells = _written.TryGetValue(line, out var written)
            ? [.. written]
            : Enumerable.Repeat("", _width).ToArray();
        var first = Covering(line).Select(range => range.FromRow + 1L).DefaultIfEmpty(line).Min();
        for (var above = line - 1; above >= first; above--)
        {
            foreach (var (column, text) in _written.GetValueOrDefault(above, []).Index())
            {
                if (cells[column].Length == 0)
                    cells[column] = text;
            }
        }

        return new HeadRow(line, WithHeadings(cells, line));
    }

    /// <summary>A name that occurs under several headings takes its heading: "Baseline sbp".</summary>
    private string[] WithHeadings(string[] names, long line)
    {
        var headings = _merges.FindAll(range => range.ToRow + 2 == line && range.ToColumn > range.FromColumn);
        if (headings.Count == 0)
            return names;
        var counts = names.CountBy(name => name).ToDictionary();
        var headed = (string[])names.Clone();
        foreach (var range in headings)
        {
            var own = names.Skip(range.FromColumn).Take(range.ToColumn - range.FromColumn + 1).ToList();
            foreach (var (offset, name) in own.Index())
            {
                if (name.Length > 0 && counts[name] > 1 && own.IndexOf(name) == own.LastIndexOf(name))
                    headed[range.FromColumn + offset] = $"{TextOf(range)} {name}";
            }
        }

        return headed;
    }
}
