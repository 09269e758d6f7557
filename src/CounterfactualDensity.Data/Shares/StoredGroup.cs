using CounterfactualDensity.Data.Cells;

namespace CounterfactualDensity.Data.Shares;

/// <summary>
/// The cells of one group of columns, fetched into a temporary file when they are first read. A piece is, for each
/// column, a length and one block of cells.
/// </summary>
internal sealed class StoredGroup
{
    private const int MostPieceBytes = 1 << 30;

    private readonly SpillFile _spill;

    // [piece][column]
    private readonly Lazy<List<(long Offset, int Length)>>[] _blocks;
    private readonly Lazy<bool> _all;

    /// <param name="shares">Those that have rows.</param>
    public StoredGroup(IPieceStore pieces, int group, int[] shares, SpillFile spill)
    {
        _spill = spill;
        _blocks = Array.ConvertAll(shares, share => new Lazy<List<(long, int)>>(() => Keep(pieces.Read(share, group))));
        _all = new Lazy<bool>(() =>
        {
            pieces.Overlap(shares.Length, piece => _ = _blocks[piece].Value);
            return true;
        });
    }

    public static byte[] PieceOf(RawColumn[] columns)
    {
        var bytes = columns.Sum(column => sizeof(int) + column.Cells.Bytes);
        if (bytes > MostPieceBytes)
            throw new InputException("A share has too many cells to be stored.");
        var piece = GC.AllocateUninitializedArray<byte>((int)bytes);
        using var stream = new MemoryStream(piece);
        foreach (var column in columns)
        {
            stream.Write(BitConverter.GetBytes((int)column.Cells.Bytes));
            column.Cells.CopyTo(stream);
        }

        return piece;
    }

    public IStoredBlocks Column(int index) => new Blocks(this, index);

    private List<(long Offset, int Length)> Keep(ReadOnlySpan<byte> piece)
    {
        var offset = _spill.Append(piece);
        var blocks = new List<(long, int)>();
        for (var position = 0; position < piece.Length; )
        {
            var length = BitConverter.ToInt32(piece[position..]);
            blocks.Add((offset + position + sizeof(int), length));
            position += sizeof(int) + length;
        }

        return blocks;
    }

    private sealed class Blocks(StoredGroup group, int column) : IStoredBlocks
    {
        public int Count => group._blocks.Length;

        public int Read(int index, ref byte[] bytes)
        {
            // A look at the first cells needs one piece. A pass that goes beyond it will need all.
            if (index > 0)
                _ = group._all.Value;
            var (offset, length) = group._blocks[index].Value[column];
            if (bytes.Length < length + CellStore.Slack)
                bytes = GC.AllocateUninitializedArray<byte>(length + length / 8 + CellStore.Slack);
            group._spill.Read(offset, bytes.AsSpan(0, length));
            return length;
        }
    }
}
