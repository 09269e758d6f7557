using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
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

    private const ulong NotShort = 0;

    private readonly Dictionary<string, int> _indices = new(StringComparer.Ordinal);

    // Most levels are a few bytes long, and are found again by those, without being decoded.
    private readonly Dictionary<ulong, int> _shortIndices = [];
    private readonly List<string> _texts = [];
    private readonly List<int> _rows = [];
    private readonly List<int> _firstRows = [];
    private readonly List<bool> _areStoredNumbers = [];

    public IReadOnlyList<string> Texts => _texts;

    public int Count => _texts.Count;

    public long Characters { get; private set; }

    /// <summary>The cells, missing ones aside, that were read before collecting stopped.</summary>
    public int CellsSeen { get; private set; }

    /// <summary>Whether every cell was read.</summary>
    public bool IsComplete { get; private set; }

    /// <param name="most">Collecting stops just past this many.</param>
    /// <param name="mostCharacters">Or just past this many in all.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Spellings Of(
        CellStore cells,
        int most = DataLimits.Levels,
        int mostCharacters = DataLimits.LevelCharactersInAll
    )
    {
        var found = new Spellings();
        var buffer = new char[64];
        for (var cell = cells.Open(); cell.MoveToNextRun(); )
        {
            if (cell.Kind == CellKind.Missing)
                continue;
            if (!found._shortIndices.TryGetValue(ShortKey(cell), out var index))
                index = found.FindOrAdd(cell, ref buffer);
            var isPast = found.Count > most || found.Characters > mostCharacters;
            var rows = isPast ? 1 : cell.Rows;
            found._rows[index] += rows;
            found.CellsSeen += rows;
            if (isPast)
                return found;
        }

        found.IsComplete = true;
        return found;
    }

    /// <summary>Reads what <see cref="Write"/> wrote of spellings that were complete.</summary>
    public static Spellings Read(BinaryReader reader)
    {
        var found = new Spellings { IsComplete = true };
        var count = reader.ReadInt32();
        for (var index = 0; index < count; index++)
        {
            found._texts.Add(reader.ReadString());
            found._rows.Add(reader.ReadInt32());
            found._firstRows.Add(reader.ReadInt32());
            found._areStoredNumbers.Add(reader.ReadBoolean());
            found._indices.Add(found._texts[index], index);
            found.Characters += found._texts[index].Length;
            found.CellsSeen += found._rows[index];
        }

        return found;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Count);
        for (var index = 0; index < Count; index++)
        {
            writer.Write(_texts[index]);
            writer.Write(_rows[index]);
            writer.Write(_firstRows[index]);
            writer.Write(_areStoredNumbers[index]);
        }
    }

    public int Rows(int index) => _rows[index];

    public int FirstRow(int index) => _firstRows[index];

    /// <summary>Whether the file held a number, which is spelled with a point whatever mark its text uses.</summary>
    public bool IsStoredNumber(int index) => _areStoredNumbers[index];

    /// <summary>Gives each cell its entry of <paramref name="codes"/>, which has one for each text.</summary>
    public ValueReader Reader(RawColumn column, double[] codes)
    {
        var lookup = _indices.GetAlternateLookup<ReadOnlySpan<char>>();
        var buffer = new char[64];
        return new ValueReader(column, CodeOf);

        double CodeOf(CellCursor cell) =>
            cell.Kind == CellKind.Missing ? double.NaN
            : _shortIndices.TryGetValue(ShortKey(cell), out var index) ? codes[index]
            : codes[lookup[Spell(cell, ref buffer)]];
    }

    /// <summary>A text of up to seven bytes, and its length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong ShortKey(CellCursor cell) =>
        cell.Kind == CellKind.Text && cell.Length < sizeof(ulong)
            ? (cell.Start.AsUInt64()[0] << (64 - 8 * cell.Length)) | (uint)cell.Length
            : NotShort;

    private int FindOrAdd(CellCursor cell, ref char[] buffer)
    {
        var text = Spell(cell, ref buffer);
        if (!_indices.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out var index))
        {
            index = Count;
            _rows.Add(0);
            _firstRows.Add(cell.Row);
            _texts.Add(text.ToString());
            _indices.Add(_texts[^1], index);
            _areStoredNumbers.Add(cell.Kind == CellKind.Number);
            Characters += text.Length;
        }

        if (ShortKey(cell) is not NotShort and var key)
            _shortIndices.Add(key, index);
        return index;
    }

    private static ReadOnlySpan<char> Spell(CellCursor cell, ref char[] buffer)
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
