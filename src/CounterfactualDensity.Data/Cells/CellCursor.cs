using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Cells;

/// <summary>
/// Walks a store's cells once, either by rows or by runs. Several cursors may walk one finished store at the same time.
/// </summary>
internal sealed class CellCursor(CellStore store)
{
    private readonly int[]? _rowsBefore = store.RowsBefore;
    private byte[] _bytes = [];
    private int _nextBlock;
    private int _position;
    private int _end;
    private int _start;
    private int _length;
    private byte _tag;
    private int _cellsPassed;

    /// <summary>The current row, from 0. Of a run, its first.</summary>
    public int Row { get; private set; } = -1;

    /// <summary>
    /// The rows from <see cref="Row"/> on that are known to hold this cell. The next may hold it too.
    /// </summary>
    public int Rows { get; private set; } = 1;

    public CellKind Kind { get; private set; }

    /// <summary>Null unless the cell is missing.</summary>
    public Absence? Absence => CellTag.AbsenceOf(_tag);

    public ReadOnlySpan<byte> Text => new(_bytes, _start, _length);

    /// <summary>The start of <see cref="Text"/>. Beyond its length, the bytes mean nothing.</summary>
    public Vector128<byte> Start => Vector128.Create(_bytes, _start);

    public int Length => _length;

    public double Value => MemoryMarshal.Read<double>(Text);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        if (Rows == 1)
            return MoveToNextRun();
        Row++;
        Rows--;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveToNextRun()
    {
        Row += Rows;
        return ReadRun() && (_rowsBefore is null || CountChosenRows(_rowsBefore));
    }

    /// <summary>
    /// Offers the next runs for as long as they are texts that could be a <see cref="ShortNumber"/>, and are taken. It
    /// may stop sooner. Only <see cref="MoveToNextRun"/> may follow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void TakeShortTexts<T>(T taker)
        where T : struct, IShortTextTaker
    {
        if (!Vector128.IsHardwareAccelerated)
            return;
        var bytes = _bytes;
        var position = _position;
        var row = Row + Rows;
        while (position < _end && bytes[position] is > 0 and <= ShortNumber.MostBytes and var length)
        {
            var next = position + 1 + length;
            var cells = 1;
            if (bytes[next] == CellTag.Repeats && next < _end)
            {
                cells += MemoryMarshal.Read<int>(bytes.AsSpan(next + 1, sizeof(int)));
                next += 1 + sizeof(int);
            }

            var rows = _rowsBefore is null ? cells : _rowsBefore[_cellsPassed + cells] - row;
            if (rows > 0 && !taker.TryTake(Vector128.Create(bytes, position + 1), length, row, rows))
                break;
            _cellsPassed += cells;
            row += rows;
            position = next;
        }

        _position = position;
        Row = row - 1;
        Rows = 1;
    }

    /// <summary>Turns the run's cells into rows, and passes over runs that have none.</summary>
    private bool CountChosenRows(int[] rowsBefore)
    {
        do
        {
            _cellsPassed += Rows;
            Rows = rowsBefore[_cellsPassed] - Row;
            if (Rows > 0)
                return true;
        } while (ReadRun());
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool ReadRun()
    {
        Rows = 1;
        if (_position == _end && !LoadBlock())
            return false;
        _length = _tag = _bytes[_position];
        _start = _position + 1;
        Kind = CellKind.Text;
        if (_length is 0 or >= CellTag.First)
            ReadSpecialTag();
        _position = _start + _length;
        if (_bytes[_position] == CellTag.Repeats && _position < _end)
        {
            Rows += BitConverter.ToInt32(_bytes, _position + 1);
            _position += 1 + sizeof(int);
        }

        return true;
    }

    private void ReadSpecialTag()
    {
        if (_tag == CellTag.LongText)
        {
            _length = BitConverter.ToInt32(_bytes, _start);
            _start += sizeof(int);
            return;
        }

        Kind = _tag switch
        {
            CellTag.Date => CellKind.Date,
            CellTag.Number => CellKind.Number,
            _ => CellKind.Missing,
        };
        _length = Kind == CellKind.Missing ? 0 : sizeof(double);
    }

    private bool LoadBlock()
    {
        if (_nextBlock == store.Blocks)
            return false;
        _end = store.ReadBlock(_nextBlock++, ref _bytes);
        _position = 0;
        return _end > 0;
    }
}
