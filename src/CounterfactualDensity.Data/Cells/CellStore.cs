using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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
/// A sequence of cells, of which only the last block is in memory. A cell is a tag and its bytes: a tag below
/// <see cref="FirstTag"/> is the length of its UTF-8 text, and 0 is a blank. No cell straddles two blocks.
/// </summary>
internal sealed class CellStore(SpillFile spill, int blockBytes)
{
    private const byte FirstTag = CodeTag;
    private const byte CodeTag = 251;
    private const byte LimitTag = 252;
    private const byte LongText = 253;
    private const byte NumberTag = 254;
    private const byte DateTag = 255;

    private readonly SpillFile _spill = spill;
    private readonly List<long> _offsets = [];
    private readonly List<int> _lengths = [];
    private readonly int _blockBytes = blockBytes;
    private byte[] _block = new byte[blockBytes];
    private int _used;

    /// <summary>How many times a cursor that is opened from now on meets each cell. Null is once.</summary>
    public int[]? Times { get; set; }

    /// <summary>Empty text is a blank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddText(ReadOnlySpan<byte> text)
    {
        if (text.Length >= FirstTag)
        {
            AddLongText(text);
            return;
        }

        var cell = Reserve(1 + text.Length);
        cell[0] = (byte)text.Length;
        text.CopyTo(cell[1..]);
    }

    public void AddValue(CellKind kind, double value)
    {
        var cell = Reserve(1 + sizeof(double));
        cell[0] = kind == CellKind.Date ? DateTag : NumberTag;
        MemoryMarshal.Write(cell[1..], in value);
    }

    public void AddMissing(Absence absence) =>
        Reserve(1)[0] = absence switch
        {
            Absence.DeclaredCode => CodeTag,
            Absence.DeclaredLimit => LimitTag,
            _ => 0,
        };

    public CellCursor Open() => new(this);

    private void AddLongText(ReadOnlySpan<byte> text)
    {
        var cell = Reserve(1 + sizeof(int) + text.Length);
        cell[0] = LongText;
        BitConverter.TryWriteBytes(cell[1..], text.Length);
        text.CopyTo(cell[(1 + sizeof(int))..]);
        if (_block.Length > _blockBytes)
            StartBlock(0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Reserve(int bytes)
    {
        if (_used + bytes > _block.Length)
            StartBlock(bytes);
        _used += bytes;
        return _block.AsSpan(_used - bytes, bytes);
    }

    private void StartBlock(int bytes)
    {
        if (_used > 0)
        {
            _offsets.Add(_spill.Append(_block.AsSpan(0, _used)));
            _lengths.Add(_used);
        }

        _used = 0;
        var size = Math.Max(bytes, _blockBytes);
        if (size != _block.Length)
            _block = new byte[size];
    }

    /// <summary>Walks the cells once. Several cursors may walk one finished store at the same time.</summary>
    internal sealed class CellCursor(CellStore store)
    {
        private readonly int[]? _times = store.Times;
        private int _nextStored;
        private int _timesLeft;
        private byte[] _bytes = [];
        private int _nextBlock;
        private int _position;
        private int _end;
        private int _length;

        /// <summary>The current cell's index.</summary>
        public int Row { get; private set; } = -1;

        public CellKind Kind { get; private set; }

        /// <summary>For a missing cell, whose tag is all of it.</summary>
        public Absence Absence =>
            _bytes[_position - 1] switch
            {
                CodeTag => Absence.DeclaredCode,
                LimitTag => Absence.DeclaredLimit,
                _ => Absence.Blank,
            };

        public ReadOnlySpan<byte> Text => new(_bytes, _position - _length, _length);

        public double Value => MemoryMarshal.Read<double>(Text);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            Row++;
            return _times is null ? ReadCell() : RepeatOrRead(_times);
        }

        private bool RepeatOrRead(int[] times)
        {
            while (_timesLeft == 0)
            {
                if (!ReadCell())
                    return false;
                _timesLeft = times[_nextStored++];
            }

            _timesLeft--;
            return true;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private bool ReadCell()
        {
            if (_position == _end && !LoadBlock())
                return false;
            _length = _bytes[_position++];
            Kind = _length == 0 ? CellKind.Missing : CellKind.Text;
            if (_length >= FirstTag)
                ReadSpecialTag();
            _position += _length;
            return true;
        }

        private void ReadSpecialTag()
        {
            if (_length is CodeTag or LimitTag)
            {
                Kind = CellKind.Missing;
                _length = 0;
                return;
            }

            if (_length == LongText)
            {
                _length = BitConverter.ToInt32(_bytes, _position);
                _position += sizeof(int);
                return;
            }

            Kind = _length == DateTag ? CellKind.Date : CellKind.Number;
            _length = sizeof(double);
        }

        private bool LoadBlock()
        {
            if (_nextBlock > store._offsets.Count)
                return false;
            if (_nextBlock == store._offsets.Count)
            {
                _bytes = store._block;
                _end = store._used;
            }
            else
            {
                _end = store._lengths[_nextBlock];
                if (_bytes.Length < _end)
                    _bytes = new byte[Math.Max(_end, store._blockBytes)];
                store._spill.Read(store._offsets[_nextBlock], _bytes.AsSpan(0, _end));
            }

            _nextBlock++;
            _position = 0;
            return _end > 0;
        }
    }
}
