using System.Runtime.CompilerServices;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Columns;

/// <summary>How many of a column's cells are of one form, and the first row that is.</summary>
internal struct Tally
{
    public int Count { get; private set; }

    public int FirstRow { get; private set; }

    public readonly bool Any => Count > 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row)
    {
        if (Count++ == 0)
            FirstRow = row;
    }
}

/// <summary>The forms that a column's cells take, over all its rows. It decides nothing.</summary>
internal sealed class ColumnProfile
{
    private readonly Tally[] _shapes = new Tally[(int)NumberShape.Infinite + 1];
    private Tally _numbers;
    private Tally _truths;
    private Tally _dates;
    private Tally _words;
    private Tally _limits;
    private Tally _limitsInWords;
    private Tally _otherWords;
    private Tally _otherUnit;
    private Tally _dayFirst;
    private Tally _monthFirst;
    private Tally _eitherOrder;
    private Tally _shortYears;
    private Tally _impossibleDates;
    private char _unit;

    private ColumnProfile() { }

    public Tally Numbers => _numbers;

    public Tally Truths => _truths;

    public Tally Dates => _dates;

    public Tally Words => _words;

    /// <summary>The <see cref="Words"/> that are like &lt;0.5.</summary>
    public Tally Limits => _limits;

    /// <summary>Those like &lt;LOD.</summary>
    public Tally LimitsInWords => _limitsInWords;

    /// <summary>Those like neither.</summary>
    public Tally OtherWords => _otherWords;

    /// <summary>Numbers whose currency or percent sign is not that of the first.</summary>
    public Tally OtherUnit => _otherUnit;

    public Tally DayFirst => _dayFirst;

    public Tally MonthFirst => _monthFirst;

    public Tally EitherOrder => _eitherOrder;

    public Tally ShortYears => _shortYears;

    public Tally ImpossibleDates => _impossibleDates;

    /// <summary>A thousands separator that some cell has beyond doubt, or 0.</summary>
    public char Separator { get; private set; }

    /// <summary>Whether a cell such as 1.230 ends in zero.</summary>
    public bool HasPaddedEither { get; private set; }

    public int Present => _numbers.Count + _truths.Count + _dates.Count + _words.Count;

    public bool IsNumeric => _numbers.Count == Present || _truths.Count == Present;

    // Trying every long form of a date on each of a million codes would be slow.
    private bool IsPlainlyWords => _words.Count > 1000 && !_dates.Any;

    public Tally this[NumberShape shape] => _shapes[(int)shape];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ColumnProfile Of(CellStore cells, char thousands, MissingCodes missing)
    {
        var profile = new ColumnProfile();
        for (var cell = cells.Open(); cell.MoveNext(); )
        {
            if (cell.Kind == CellKind.Text)
                profile.AddText(cell.Text, cell.Row, thousands, missing);
            else if (cell.Kind != CellKind.Missing)
                profile.AddValue(cell.Kind, cell.Value, cell.Row);
        }

        return profile;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddText(ReadOnlySpan<byte> text, int row, char thousands, MissingCodes missing)
    {
        var shape = NumberParser.Shape(text, thousands, out var unit, out var separator);
        if (shape == NumberShape.NotANumber)
        {
            AddOther(text, row);
            return;
        }

        if (
            shape is NumberShape.Point or NumberShape.Comma
            && missing.HasNumbers
            && missing.Matches(NumberParser.Value(text, shape == NumberShape.Point ? '.' : ','))
        )
            return;
        if (!_numbers.Any)
            _unit = unit;
        else if (unit != _unit)
            _otherUnit.Add(row);
        _numbers.Add(row);
        _shapes[(int)shape].Add(row);
        if (separator != '\0')
            Separator = separator;
        if (shape == NumberShape.EitherWithPoint && text[^1] == '0')
            HasPaddedEither = true;
    }

    private void AddValue(CellKind kind, double value, int row)
    {
        if (kind == CellKind.Date)
            _dates.Add(row);
        else
            _numbers.Add(row);
        if (double.IsInfinity(value))
            _shapes[(int)NumberShape.Infinite].Add(row);
    }

    private void AddOther(ReadOnlySpan<byte> text, int row)
    {
        if (CellText.Truth(text) is not null)
            _truths.Add(row);
        else if (IsPlainlyWords ? DateText.TryParseShort(text, out var date) : DateText.TryParse(text, out date))
            AddDate(date, row);
        else
            AddWord(text, row);
    }

    private void AddWord(ReadOnlySpan<byte> text, int row)
    {
        _words.Add(row);
        if (MeasurementText.SideOf(text) == 0)
            _otherWords.Add(row);
        else if (new MeasurementText(text).IsValid)
            _limits.Add(row);
        else
            _limitsInWords.Add(row);
    }

    private void AddDate(DateText date, int row)
    {
        const int LeapCentury = 2000;
        var dayFirst = date.Days(isMonthFirst: false, LeapCentury);
        var monthFirst = date.Days(isMonthFirst: true, LeapCentury);
        _dates.Add(row);
        if (date.IsYearShort)
            _shortYears.Add(row);
        if (double.IsNaN(dayFirst) && double.IsNaN(monthFirst))
            _impossibleDates.Add(row);
        else if (double.IsNaN(monthFirst))
            _dayFirst.Add(row);
        else if (double.IsNaN(dayFirst))
            _monthFirst.Add(row);
        else if (dayFirst != monthFirst)
            _eitherOrder.Add(row);
    }
}
