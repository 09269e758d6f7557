using System.Globalization;
using System.Text;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Columns;

/// <summary>
/// The distinct texts of a column, in order of appearance. Collecting stops just past the limits on categories.
/// </summary>
internal sealed class Spellings
{
    /// <summary>More distinct values than this are measurements rather than codes.</summary>
    public const int Few = 20;

    private readonly Dictionary<string, int> _indices = new(StringComparer.Ordinal);
    private readonly List<string> _texts = [];
    private readonly List<int> _rows = [];
    private readonly List<int> _firstRows = [];
    private readonly List<bool> _areStoredNumbers = [];

    public IReadOnlyList<string> Texts => _texts;

    public int Count => _texts.Count;

    public long Characters { get; private set; }

    /// <summary>The cells, missing ones aside, that were read before collecting stopped.</summary>
    public int CellsSeen { get; private set; }

    /// <param name="most">Collecting stops just past this many.</param>
    public static Spellings Of(CellStore cells, int most = DataLimits.Levels)
    {
        var found = new Spellings();
        var lookup = found._indices.GetAlternateLookup<ReadOnlySpan<char>>();
        var buffer = new char[64];
        for (
            var cell = cells.Open();
            found.Count <= most && found.Characters <= DataLimits.LevelCharactersInAll && cell.MoveNext();

        )
        {
            if (cell.Kind == CellKind.Missing)
                continue;
            found.CellsSeen++;
            var text = Spell(cell, ref buffer);
            if (lookup.TryGetValue(text, out var known))
            {
                found._rows[known]++;
                continue;
            }

            found._rows.Add(1);
            found._firstRows.Add(cell.Row);
            found._texts.Add(text.ToString());
            found._indices.Add(found._texts[^1], found.Count - 1);
            found._areStoredNumbers.Add(cell.Kind == CellKind.Number);
            found.Characters += text.Length;
        }

        return found;
    }

    public int Rows(int index) => _rows[index];

    public int FirstRow(int index) => _firstRows[index];

    /// <summary>Whether the file held a number, which is spelled with a point whatever mark its text uses.</summary>
    public bool IsStoredNumber(int index) => _areStoredNumbers[index];

    /// <summary>Writes each row's entry of <paramref name="codes"/>, which has one for each text.</summary>
    public void Load(CellStore cells, double[] codes, double[] values)
    {
        var lookup = _indices.GetAlternateLookup<ReadOnlySpan<char>>();
        var buffer = new char[64];
        for (var cell = cells.Open(); cell.MoveNext(); )
            values[cell.Row] = cell.Kind == CellKind.Missing ? double.NaN : codes[lookup[Spell(cell, ref buffer)]];
    }

    private static ReadOnlySpan<char> Spell(CellStore.CellCursor cell, ref char[] buffer)
    {
        if (cell.Kind == CellKind.Number)
            return NumberParser.Canonical(cell.Value);
        if (cell.Kind == CellKind.Date)
        {
            var date = DateTime.UnixEpoch.AddSeconds(Math.Floor(cell.Value * 86_400 + 1e-3));
            return date.ToString(
                date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss",
                CultureInfo.InvariantCulture
            );
        }

        if (buffer.Length < cell.Text.Length)
            buffer = new char[2 * cell.Text.Length];
        var text = buffer.AsSpan(0, Encoding.UTF8.GetChars(cell.Text, buffer));
        return text.Contains('\r') ? text.ToString().ReplaceLineEndings("\n") : text;
    }
}
