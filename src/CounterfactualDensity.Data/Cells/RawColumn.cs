using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Cells;

/// <summary>A column's cells, trimmed and with missing values marked, but not yet typed.</summary>
/// <param name="index">Its place among the file's columns.</param>
internal sealed class RawColumn(string name, int index, CellStore cells, MissingCodes missing)
{
    private Absences _absences;
    private bool _areAbsencesCounted = true;

    public string Name => name;

    public int Index => index;

    public CellStore Cells => cells;
    public MissingCodes Missing => missing;

    /// <summary>After <see cref="Repeat"/> they are counted anew when asked for, by one thread at a time.</summary>
    public Absences Absences
    {
        get => _areAbsencesCounted ? _absences : Absences = Absences.Of(cells);
        set
        {
            _absences = value;
            _areAbsencesCounted = true;
        }
    }

    /// <summary>
    /// The label that the file gives to each code, if any. A number's key is its <see cref="NumberParser.Canonical"/>
    /// form, and a text's is the text, trimmed.
    /// </summary>
    public IReadOnlyDictionary<string, string>? ValueLabels
    {
        get;
        set
        {
            field = value;
            missing = missing.WithLabels(value);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void AddText(ReadOnlySpan<byte> text)
    {
        text = CellText.Trim(text);
        if (missing.Matches(text))
            AddMissing(text);
        else
            cells.AddText(text);
    }

    /// <summary>As <see cref="AddText(ReadOnlySpan{byte})"/>, and quicker for a number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddText(byte[] bytes, int start, int length)
    {
        // Such a text needs no trimming, and no usual code for missing is like it.
        var isPlain =
            (uint)(length - 1) < Vector128<byte>.Count
            && start <= bytes.Length - Vector128<byte>.Count
            && (uint)(bytes[start] - '-') <= '9' - '-'
            && bytes[start] != '.'
            && char.IsAsciiDigit((char)bytes[start + length - 1]);
        if (isPlain && !(missing.HasDeclared && missing.IsDeclared(bytes.AsSpan(start, length))))
            cells.AddShortText(Vector128.Create(bytes, start), length);
        else
            AddText(bytes.AsSpan(start, length));
    }

    public void AddText(ReadOnlySpan<char> text)
    {
        const int Short = 64;
        var bytes = text.Length <= Short ? stackalloc byte[3 * Short] : new byte[Encoding.UTF8.GetByteCount(text)];
        if (bytes.Length > DataLimits.FieldBytes)
        {
            throw new InputException(
                $"The column {Names.Quote(name)} has a value longer than {DataLimits.FieldBytes >> 20} MB, "
                    + "which is the limit. Leave the column out."
            );
        }

        AddText(bytes[..Encoding.UTF8.GetBytes(text, bytes)]);
    }

    public void AddToRows(ReadOnlySpan<byte> text, int rows)
    {
        for (var row = 0; row < rows; row++)
            AddText(text);
    }

    public void AddTruth(bool truth) => cells.AddText(truth ? "TRUE"u8 : "FALSE"u8);

    public void AddMissing() => AddMissing(default);

    public void AddNumber(double value)
    {
        if (double.IsNaN(value))
            AddMissing();
        else if (missing.Matches(value))
            cells.AddMissing(Absence.DeclaredCode);
        else
            cells.AddValue(CellKind.Number, value);
    }

    public void AddDate(DateTime date) => cells.AddValue(CellKind.Date, DateText.Days(date));

    /// <summary>A code's value label, or the code itself if it has none.</summary>
    public string Labelled(string code) =>
        ValueLabels?.GetValueOrDefault(code)?.Trim() is { Length: > 0 } label ? label : code;

    /// <inheritdoc cref="CellStore.RepeatLast"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void RepeatLast(int rows)
    {
        if (rows == 0)
            return;
        cells.RepeatLast(rows);
        if (cells.LastAbsence == Absence.Blank)
            _absences = _absences.And(Absence.Blank, rows);
    }

    /// <summary>An empty column that one thread can fill in memory, for <see cref="TakeFrom"/>.</summary>
    public RawColumn Draft() => new(name, index, new CellStore(spill: null, blockBytes: 0), missing);

    /// <summary>Moves a draft's cells to the end of this column.</summary>
    public void TakeFrom(RawColumn draft)
    {
        cells.TakeFrom(draft.Cells);
        _absences = _absences.And(draft._absences);
        draft._absences = default;
    }

    /// <summary>Empties a draft.</summary>
    public void Clear()
    {
        cells.Clear();
        _absences = default;
    }

    /// <inheritdoc cref="CellStore.RowsBefore"/>
    public void Repeat(int[] rowsBefore)
    {
        cells.RowsBefore = rowsBefore;
        _areAbsencesCounted = false;
    }

    private void AddMissing(ReadOnlySpan<byte> text)
    {
        var absence =
            text.IsEmpty || !missing.IsDeclared(text) ? Absence.Blank
            : MeasurementText.SideOf(text) != 0 && text[^1] != '>' ? Absence.DeclaredLimit
            : Absence.DeclaredCode;
        cells.AddMissing(absence);
        _absences = _absences.And(absence, 1);
    }
}
