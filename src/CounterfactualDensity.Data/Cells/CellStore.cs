using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CounterfactualDensity.Data.Cells;

/// <summary>
/// Number and Date are for formats that store them as such. In a text file every cell is Text or Missing.
/// </summary>
internal enum CellKind
{
    Missing,
    Text,
    Number,
    Date,
}

/// <summary>Why a cell is missing.</summary>
internal enum Absence
{
    /// <summary>It is missing whatever codes the study declares.</summary>
    Blank,
    DeclaredCode,

    /// <summary>A declared code such as &lt;0.5.</summary>
    DeclaredLimit,
}

/// <summary>
/// A sequence of cells, of which only the last block is in memory. A cell is a <see cref="CellTag"/> and its bytes.
/// Equal neighbours may be stored once, as a run, so a column that is mostly one value costs by its other cells. No run
/// straddles two blocks.
/// </summary>
/// <param name="spill">Without it all cells stay in memory, until they are moved to another store.</param>
internal sealed class CellStore(SpillFile? spill, int blockBytes)
{
    /// <summary>Free bytes after a block's last cell: room for its repeats, and to load any cell as a vector.</summary>
    public const int Slack = 24;

    private const int NoCell = -1;
    private const int LeastBlockBytes = 128;

    private readonly List<(long Offset, int Length)> _spilled = [];
    private IStoredBlocks? _stored;
    private byte[] _block = new byte[blockBytes];
    private int _used;
    private int _longestSpilled;

    // Where the last cell starts and ends, without its repeats.
    private int _last = NoCell;
    private int _lastEnd;

    /// <summary>How many cells are stored, when each run counts as one.</summary>
    public int Runs { get; private set; }

    /// <summary>
    /// For each cell and for the end, the rows that a cursor opened from now on meets before it. Null is one row for
    /// each cell.
    /// </summary>
    public int[]? RowsBefore { get; set; }

    /// <summary>Null unless the last cell is missing.</summary>
    public Absence? LastAbsence => CellTag.AbsenceOf(_block[_last]);

    public long Bytes => _spilled.Sum(block => (long)block.Length) + _used;

    public int Blocks => _stored?.Count ?? _spilled.Count + 1;

    /// <summary>Empty text is a blank.</summary>
    public void AddText(ReadOnlySpan<byte> text)
    {
        if (text.Length >= CellTag.First)
            AddLongText(text);
        else
            Add((byte)text.Length, text);
    }

    /// <summary>Copies a whole vector, and does not look for a run, so it never branches on the text.</summary>
    /// <param name="length">How many of the vector's bytes are the text.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddShortText(Vector128<byte> text, int length)
    {
        var start = Reserve(1 + length);
        _block[start] = (byte)length;
        text.CopyTo(_block, start + 1);
    }

    public void AddValue(CellKind kind, double value) =>
        Add(kind == CellKind.Date ? CellTag.Date : CellTag.Number, MemoryMarshal.AsBytes(new Span<double>(ref value)));

    public void AddMissing(Absence absence) =>
        Add(
            absence switch
            {
                Absence.DeclaredCode => CellTag.Code,
                Absence.DeclaredLimit => CellTag.Limit,
                _ => 0,
            },
            []
        );

    /// <summary>Has the last cell stand for more rows. A store that spills cannot do so for a long text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void RepeatLast(int rows)
    {
        ArgumentOutOfRangeException.ThrowIfEqual(_last, NoCell);
        var count = _block.AsSpan(_lastEnd + 1, sizeof(int));
        if (_used > _lastEnd)
            rows += MemoryMarshal.Read<int>(count);
        _block[_lastEnd] = CellTag.Repeats;
        MemoryMarshal.Write(count, in rows);
        _used = _lastEnd + 1 + sizeof(int);
    }

    /// <summary>Moves the cells of a store that does not spill to the end of this one.</summary>
    public void TakeFrom(CellStore other)
    {
        var cells = other._block.AsSpan(0, other._used);
        if (cells.Length + Slack > blockBytes)
        {
            StartBlock(0);
            Spill(cells);
        }
        else
        {
            if (_used + cells.Length + Slack > _block.Length)
                StartBlock(0);
            cells.CopyTo(_block.AsSpan(_used));
            _used += cells.Length;
        }

        _last = NoCell;
        Runs += other.Runs;
        other.Clear();
    }

    /// <summary>For a store that does not spill. It keeps about the room that these cells took.</summary>
    public void Clear()
    {
        var needed = Math.Max(_used, LeastBlockBytes);
        if (_block.Length > 8 * needed)
            _block = new byte[2 * needed];
        _used = Runs = 0;
        _last = NoCell;
    }

    /// <summary>Makes an empty store stand for cells that are fetched only if a cursor reaches them.</summary>
    public void StandFor(IStoredBlocks blocks, int runs)
    {
        _stored = blocks;
        _block = [];
        Runs = runs;
    }

    /// <summary>Writes all cells as one block.</summary>
    public void CopyTo(Stream stream)
    {
        byte[] bytes = [];
        for (var index = 0; index < Blocks; index++)
        {
            var length = ReadBlock(index, ref bytes);
            stream.Write(bytes, 0, length);
        }
    }

    public CellCursor Open() => new(this);

    /// <summary>Gives a block's length, and its bytes with room for a vector after them.</summary>
    /// <param name="bytes">What the call for the block before gave, to be used again.</param>
    public int ReadBlock(int index, ref byte[] bytes)
    {
        if (_stored is not null)
            return _stored.Read(index, ref bytes);
        if (index == _spilled.Count)
        {
            bytes = _block;
            return _used;
        }

        var (offset, length) = _spilled[index];
        if (index == 0)
            bytes = GC.AllocateUninitializedArray<byte>(_longestSpilled + Slack);
        spill!.Read(offset, bytes.AsSpan(0, length));
        return length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(byte tag, ReadOnlySpan<byte> content)
    {
        if (_last != NoCell && _block[_last] == tag && content.SequenceEqual(_block.AsSpan(_last + 1, content.Length)))
        {
            RepeatLast(1);
            return;
        }

        var start = Reserve(1 + content.Length);
        _block[start] = tag;
        content.CopyTo(_block.AsSpan(start + 1));
    }

    private void AddLongText(ReadOnlySpan<byte> text)
    {
        var start = Reserve(1 + sizeof(int) + text.Length);
        var cell = _block.AsSpan(start);
        cell[0] = CellTag.LongText;
        BitConverter.TryWriteBytes(cell[1..], text.Length);
        text.CopyTo(cell[(1 + sizeof(int))..]);
        if (spill is not null && _block.Length > blockBytes)
            StartBlock(0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Reserve(int bytes)
    {
        if (_used + bytes + Slack > _block.Length)
            MakeRoom(bytes);
        _last = _used;
        _lastEnd = _used += bytes;
        Runs++;
        return _last;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void MakeRoom(int bytes)
    {
        if (spill is null)
            Array.Resize(ref _block, Math.Max(2 * _block.Length, _used + bytes + Slack));
        else
            StartBlock(bytes);
    }

    private void StartBlock(int bytes)
    {
        if (_used > 0)
            Spill(_block.AsSpan(0, _used));
        _used = 0;
        _last = NoCell;
        var size = Math.Max(bytes + Slack, blockBytes);
        if (size != _block.Length)
            _block = new byte[size];
    }

    private void Spill(ReadOnlySpan<byte> cells)
    {
        _spilled.Add((spill!.Append(cells), cells.Length));
        _longestSpilled = Math.Max(_longestSpilled, cells.Length);
    }
}
