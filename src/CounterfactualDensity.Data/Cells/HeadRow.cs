using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Cells;

/// <summary>One of the first rows of a file or a sheet that are not blank, among which is the header.</summary>
internal sealed record HeadRow(long Line, string[] Cells, bool StartsQuoted = false, bool IsMisquoted = false)
{
    /// <summary>How many such rows are looked at.</summary>
    public const int Sampled = 100;

    private int Filled => Cells.Count(cell => cell.Length > 0);

    /// <summary>How many of the wanted names it holds.</summary>
    public int Matches(HashSet<string> wanted)
    {
        var found = new HashSet<string>(wanted.Comparer);
        foreach (var cell in Cells)
        {
            if (wanted.Contains(Names.Tidy(cell)))
                found.Add(cell);
        }

        return found.Count;
    }

    public static HashSet<string> NameSet(IReadOnlyList<string> wanted) =>
        new(wanted.Select(Names.Tidy), StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// The row that holds most of the wanted names or, if none holds any, the first that looks most like a header.
    /// </summary>
    /// <param name="width">The number of cells in a row of data.</param>
    public static HeadRow? FindHeader(IReadOnlyList<HeadRow> rows, int width, HashSet<string> wanted)
    {
        HeadRow? best = null;
        var most = 0;
        foreach (var row in rows)
        {
            var matches = row.Matches(wanted);
            var score = matches == 0 ? 0 : 2 * matches + (row.Fits(width) ? 1 : 0);
            if (score > most)
            {
                best = row;
                most = score;
            }
            if (score > 2 * wanted.Count)
                break;
        }

        return best ?? ByLook(rows, width);
    }

    /// <summary>Whether it is as wide as the data, give or take row names and a trailing delimiter.</summary>
    public bool Fits(int width) =>
        Cells.Length == width
        || Cells.Length == width - 1
        || (Cells.Length > width && Array.FindLastIndex(Cells, cell => cell.Length > 0) < width);

    /// <summary>Of the rows above the first full one that holds a number, that with most words.</summary>
    private static HeadRow? ByLook(IReadOnlyList<HeadRow> rows, int width)
    {
        var fitting = rows.Where(row => row.Fits(width)).ToList();
        var fullest = fitting.Count == 0 ? 0 : fitting.Max(row => row.Filled);
        var full = fitting.Where(row => 2 * row.Filled > fullest).ToList();
        var wordy = full.TakeWhile(row => !row.Cells.Any(NumberParser.IsNumber)).ToList();
        var candidates = wordy.Count > 0 && wordy.Count < full.Count ? wordy : full.Take(1);
        return candidates.MaxBy(row => row.Filled) ?? (rows.Count > 0 ? rows[0] : null);
    }
}
