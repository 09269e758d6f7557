using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Columns;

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
        for (var cell = cells.Open(); cell.MoveToNextRun(); )
        {
            if (cell.Kind == CellKind.Text)
                profile.AddText(cell, thousands, missing);
            else if (cell.Kind != CellKind.Missing)
                profile.AddValue(cell);
            if (profile._numbers.Any && profile._unit == '\0' && !missing.HasNumbers)
                profile.AddFamiliarNumbers(cell, thousands);
        }

        return profile;
    }

    public static ColumnProfile Read(BinaryReader reader)
    {
        var profile = new ColumnProfile
        {
            _numbers = Tally.Read(reader),
            _truths = Tally.Read(reader),
            _dates = Tally.Read(reader),
            _words = Tally.Read(reader),
            _limits = Tally.Read(reader),
            _limitsInWords = Tally.Read(reader),
            _otherWords = Tally.Read(reader),
            _otherUnit = Tally.Read(reader),
            _dayFirst = Tally.Read(reader),
            _monthFirst = Tally.Read(reader),
            _eitherOrder = Tally.Read(reader),
            _shortYears = Tally.Read(reader),
            _impossibleDates = Tally.Read(reader),
            Separator = (char)reader.ReadUInt16(),
            HasPaddedEither = reader.ReadBoolean(),
        };
        for (var shape = 0; shape < profile._shapes.Length; shape++)
            profile._shapes[shape] = Tally.Read(reader);
        return profile;
    }

    public void Write(BinaryWriter writer)
    {
        _numbers.Write(writer);
        _truths.Write(writer);
        _dates.Write(writer);
        _words.Write(writer);
        _limits.Write(writer);
        _limitsInWords.Write(writer);
        _otherWords.Write(writer);
        _otherUnit.Write(writer);
        _dayFirst.Write(writer);
        _monthFirst.Write(writer);
        _eitherOrder.Write(writer);
        _shortYears.Write(writer);
        _impossibleDates.Write(writer);
        writer.Write((ushort)Separator);
        writer.Write(HasPaddedEither);
        foreach (var shape in _shapes)
            shape.Write(writer);
    }

    /// <summary>Counts the next cells for as long as they are short numbers of a shape that was seen before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddFamiliarNumbers(CellCursor cell, char thousands)
    {
        var isComma = this[NumberShape.Comma].Any || this[NumberShape.EitherWithComma].Any;
        var mark = isComma ? ',' : '.';
        var mayGroup = thousands == FormattedNumber.AnySeparator || thousands == mark;
        cell.TakeShortTexts(new FamiliarNumbers(this, Vector128.Create((byte)mark), isComma, mayGroup));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddText(CellCursor cell, char thousands, MissingCodes missing)
    {
        var text = cell.Text;
        var shape = NumberParser.Shape(text, thousands, out var unit, out var separator);
        if (shape == NumberShape.NotANumber)
        {
            AddOther(text, cell);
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
            _otherUnit.Add(cell);
        _numbers.Add(cell);
        _shapes[(int)shape].Add(cell);
        if (separator != '\0')
            Separator = separator;
        if (shape == NumberShape.EitherWithPoint && text[^1] == '0')
            HasPaddedEither = true;
    }

    private void AddValue(CellCursor cell)
    {
        if (cell.Kind == CellKind.Date)
            _dates.Add(cell);
        else
            _numbers.Add(cell);
        if (double.IsInfinity(cell.Value))
            _shapes[(int)NumberShape.Infinite].Add(cell);
    }

    private void AddOther(ReadOnlySpan<byte> text, CellCursor cell)
    {
        if (CellText.Truth(text) is not null)
            _truths.Add(cell);
        else if (IsPlainlyWords ? DateText.TryParseShort(text, out var date) : DateText.TryParse(text, out date))
            AddDate(date, cell);
        else
            AddWord(text, cell);
    }

    private void AddWord(ReadOnlySpan<byte> text, CellCursor cell)
    {
        _words.Add(cell);
        if (MeasurementText.SideOf(text) == 0)
            _otherWords.Add(cell);
        else if (new MeasurementText(text).IsValid)
            _limits.Add(cell);
        else
            _limitsInWords.Add(cell);
    }

    private void AddDate(DateText date, CellCursor cell)
    {
        const int LeapCentury = 2000;
        var dayFirst = date.Days(isMonthFirst: false, LeapCentury);
        var monthFirst = date.Days(isMonthFirst: true, LeapCentury);
        _dates.Add(cell);
        if (date.IsYearShort)
            _shortYears.Add(cell);
        if (double.IsNaN(dayFirst) && double.IsNaN(monthFirst))
            _impossibleDates.Add(cell);
        else if (double.IsNaN(monthFirst))
            _dayFirst.Add(cell);
        else if (double.IsNaN(dayFirst))
            _monthFirst.Add(cell);
        else if (dayFirst != monthFirst)
            _eitherOrder.Add(cell);
    }

    private readonly struct FamiliarNumbers(ColumnProfile profile, Vector128<byte> mark, bool isComma, bool mayGroup)
        : IShortTextTaker
    {
        private readonly NumberShape _sure = isComma ? NumberShape.Comma : NumberShape.Point;
        private readonly NumberShape _either = isComma ? NumberShape.EitherWithComma : NumberShape.EitherWithPoint;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool TryTake(Vector128<byte> text, int length, int firstRow, int rows)
        {
            var number = new ShortNumber(text, length, mark);
            var shape = number.HasMark ? _sure : NumberShape.Whole;
            if (number.MayBeGrouped && mayGroup)
                shape = _either;
            ref var tally = ref profile._shapes[(int)shape];
            if (!number.IsValid || !tally.Any)
                return false;
            if (shape == NumberShape.EitherWithPoint)
                profile.HasPaddedEither |= number.EndsInZero;
            tally.AddLater(rows);
            profile._numbers.AddLater(rows);
            return true;
        }
    }
}
