using System.Runtime.CompilerServices;
using System.Text.Unicode;
using CounterfactualDensity.Data.Cells;

namespace CounterfactualDensity.Data.Text;

/// <summary>
/// The rows that start in one range of a text, as cells in memory. It refuses nothing: it stops before a row that is
/// not ordinary.
/// </summary>
internal sealed class TextPiece
{
    private const int MostRowsBetweenTries = 256;

    private readonly RowForm _form;
    private readonly Record _record;
    private readonly RowChanges _changes;
    private readonly RawColumn?[] _byField;

    // By field, while rows are taken as changes: the rows that its column has cells for.
    private readonly int[] _filled;
    private readonly List<(int Line, int Rows)> _stretches = [];
    private int _rows;
    private bool _isBehind;
    private bool _holdsCells;

    public TextPiece(RowForm form, RawColumn[] columns)
    {
        _form = form;
        _record = new Record(form.Delimiter);
        _changes = new RowChanges(form);
        Drafts = Array.ConvertAll(columns, column => column.Draft());
        _byField = new RawColumn?[Math.Max(form.Width, form.Named)];
        _filled = new int[_byField.Length];
        foreach (var draft in Drafts)
            _byField[draft.Index + form.Offset] = draft;
    }

    public RawColumn[] Drafts { get; }

    public int Start { get; private set; }

    /// <summary>Where the first row that it did not take starts.</summary>
    public int End { get; private set; }

    public int Lines { get; private set; }

    /// <summary>The rows that stand on consecutive lines, which count from 0.</summary>
    public IReadOnlyList<(int Line, int Rows)> Stretches => _stretches;

    public bool HasLegacyBytes { get; private set; }

    /// <summary>Says that the drafts were emptied by moving their cells.</summary>
    public void MarkTaken() => _holdsCells = false;

    /// <summary>Takes the rows that start from <paramref name="start"/> to before <paramref name="limit"/>.</summary>
    /// <param name="end">Where the text at hand ends. A row that reaches it may be incomplete.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Split(byte[] bytes, int start, int limit, int end)
    {
        Reset(start);

        // A piece that starts within quotes may see one that never closes.
        var text = bytes.AsSpan(0, Math.Min(end, limit + DataLimits.FieldBytes));
        var cleanEnd = start < limit && IsClean(text[start..limit]) ? limit : start;
        var before = RowChanges.Declined;
        var nextTry = 0;
        var pause = 1;
        while (End < limit)
        {
            var next = RowChanges.Declined;
            if (before != RowChanges.Declined && _rows >= nextTry)
            {
                next = _changes.Split(text, before, End);
                pause = next == RowChanges.Declined ? Math.Min(2 * pause, MostRowsBetweenTries) : 1;
                nextTry = _rows + pause;
            }

            var isChange =
                next != RowChanges.Declined
                && next - End <= DataLimits.FieldBytes
                && (next <= cleanEnd || IsClean(text[End..next]));
            if (isChange)
                AddChanges(bytes);
            else
                next = _record.Split(bytes, End, text.Length, isFinal: false);
            var rows = _rows;
            if (!isChange && (next < 0 || !TryAddRecord(text[End..next], next <= cleanEnd)))
                break;
            if (isChange || _rows > rows)
                before = End;
            Lines += isChange ? 1 : 1 + _record.InnerLines;
            End = next;
        }

        CatchUp();
    }

    private static bool IsClean(ReadOnlySpan<byte> text) => !text.Contains((byte)0) && Utf8.IsValid(text);

    private void Reset(int start)
    {
        if (_holdsCells)
            Array.ForEach(Drafts, draft => draft.Clear());
        _holdsCells = true;
        _stretches.Clear();
        Start = End = start;
        Lines = _rows = 0;
        HasLegacyBytes = false;
    }

    /// <summary>False if the row is not ordinary. A blank one is passed over.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryAddRecord(ReadOnlySpan<byte> row, bool isKnownClean)
    {
        var record = _record;
        if (record.Fault is not null || row.Length > DataLimits.FieldBytes)
            return false;
        if (record.IsBlank)
            return true;
        var isUtf8 = isKnownClean || IsClean(row);
        if (!_form.Fits(record) || record.Count > DataLimits.Columns)
            return false;
        if (!isUtf8 && (_form.MustBeUtf8 || row.Contains((byte)0)))
            return false;

        CatchUp();
        if (isUtf8)
            record.CopyTo(Drafts, _form.Offset);
        else
            record.RecodeTo(Drafts, _form.Offset);
        HasLegacyBytes |= !isUtf8;
        CountRow();
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddChanges(byte[] bytes)
    {
        if (!_isBehind)
            Array.Fill(_filled, _rows);
        _isBehind = true;
        foreach (var change in _changes.Changes)
        {
            if (_byField[change.Field] is not { } draft)
                continue;
            draft.RepeatLast(_rows - _filled[change.Field]);
            draft.AddText(bytes, change.Start, change.Length);
            _filled[change.Field] = _rows + 1;
        }

        CountRow();
    }

    /// <summary>Gives every column the rows in which it did not change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CatchUp()
    {
        if (!_isBehind)
            return;
        foreach (var draft in Drafts)
            draft.RepeatLast(_rows - _filled[draft.Index + _form.Offset]);
        _isBehind = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountRow()
    {
        if (_stretches is [.., var (line, rows)] && line + rows == Lines)
            _stretches[^1] = (line, rows + 1);
        else
            _stretches.Add((Lines, 1));
        _rows++;
    }
}
