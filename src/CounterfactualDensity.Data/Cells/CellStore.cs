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

/// <summary>
/// A sequence of cells, of which only the last block is in memory. A cell is a tag and its bytes: a tag below
/// <see cref="LongText"/> is the length of its UTF-8 text, and 0 is a missing cell. No cell straddles two blocks.
/// </summary>
internal sealed class CellStore(SpillFile spill, int blockBytes)
{
    private const byte LongText = 253;
    private const byte NumberTag = 254;
    private const byte DateTag = 255;

    private readonly SpillFile _spill = spill;
    private readonly List<long> _offsets = [];
    private readonly List<int> _lengths = [];
    private readonly int _blockBytes = blockBytes;
    private byte[] _block = new byte[blockBytes];
    private int _used;

    /// <summary>Empty text is a missing cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddText(ReadOnlySpan<byte> text)
    {
        if (text.Length >= LongText)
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
        private byte[] _bytes = [];
        private int _nextBlock;
        private int _position;
        private int _end;
        private int _length;

        /// <summary>The current cell's index.</summary>
        public int Row { get; private set; } = -1;

        public CellKind Kind { get; private set; }

        public ReadOnlySpan<byte> Text => new(_bytes, _position - _length, _length);

        public double Value => MemoryMarshal.Read<double>(Text);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            if (_position == _end && !LoadBlock())
                return false;
            Row++;
            _length = _bytes[_position++];
            Kind = _length == 0 ? CellKind.Missing : CellKind.Text;
            if (_length >= LongText)
                ReadSpecialTag();
            _position += _length;
            return true;
        }

        private void ReadSpecialTag()
        {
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
