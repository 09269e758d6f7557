using CounterfactualDensity.Data.Cells;

namespace CounterfactualDensity.Data.Text;

/// <summary>
/// Cuts the text at hand after line breaks, and splits the pieces on all threads. A break may lie within quotes, so a
/// piece counts only if it starts where the one before it ended. Otherwise it is split again from there.
/// </summary>
internal sealed class TextPieces(ReadingPace pace)
{
    private const int MostPieces = 16;

    // Each piece costs a little for every column, so a short text makes fewer.
    private const int ShortestShareOfPiece = 4;

    private readonly TextPiece?[] _pieces = new TextPiece?[MostPieces];
    private RowForm? _form;

    /// <summary>Whether a row of the last call was not UTF-8.</summary>
    public bool HasLegacyBytes { get; private set; }

    /// <summary>
    /// Adds the ordinary rows ahead to the columns, up to the first that is not, and moves the reader past them.
    /// </summary>
    /// <param name="addRows">Is given the first line and the number of each stretch of rows, in order.</param>
    /// <returns>The offset up to which it tried. Another call before that would repeat work.</returns>
    public long Read(RecordReader reader, RowForm form, RawColumn[] columns, Action<long, int> addRows)
    {
        HasLegacyBytes = false;
        if (pace.PieceBytes == 0)
            return long.MaxValue;
        if (form != _form)
            Array.Clear(_pieces);
        _form = form;
        var text = reader.ReadAhead(MostPieces * pace.PieceBytes);
        var end = text.Offset + text.Count;
        var cuts = Cuts(text);
        var triedUpTo = reader.Offset + cuts[^1] - cuts[0];
        Jobs.Each(cuts.Count - 1, pace.Threads, (_, index) =>
            (_pieces[index] ??= new TextPiece(form, columns)).Split(text.Array!, cuts[index], cuts[index + 1], end)
        );

        var taken = new List<TextPiece>();
        for (var position = cuts[0]; taken.Count < cuts.Count - 1 && position >= cuts[taken.Count]; )
        {
            var piece = _pieces[taken.Count]!;
            if (piece.Start != position)
                piece.Split(text.Array!, position, cuts[taken.Count + 1], end);
            foreach (var (line, rows) in piece.Stretches)
                addRows(reader.NextLine + line, rows);
            reader.Pass(piece.End - piece.Start, piece.Lines);
            HasLegacyBytes |= piece.HasLegacyBytes;
            position = piece.End;
            taken.Add(piece);
        }

        MoveCells(taken, columns);
        return triedUpTo;
    }

    /// <summary>Where each piece starts, and where the last ends.</summary>
    private List<int> Cuts(ArraySegment<byte> text)
    {
        var size = Math.Clamp(text.Count / MostPieces, pace.PieceBytes / ShortestShareOfPiece, pace.PieceBytes);
        var bytes = text.Array.AsSpan(0, text.Offset + text.Count);
        List<int> cuts = [text.Offset];
        while (cuts.Count <= MostPieces && cuts[^1] < bytes.Length)
        {
            var from = Math.Min(cuts[^1] + size, bytes.Length);
            var found = bytes[from..].IndexOfAny((byte)'\n', (byte)'\r');
            var stop = from + found;
            cuts.Add(found < 0 ? bytes.Length : stop + (bytes[stop..].StartsWith("\r\n"u8) ? 2 : 1));
        }

        return cuts;
    }

    private void MoveCells(List<TextPiece> pieces, RawColumn[] columns)
    {
        var groups = Math.Min(columns.Length, MostPieces);
        Jobs.Each(groups, Math.Min(pace.Threads, pieces.Count), (_, group) =>
        {
            for (var index = group * columns.Length / groups; index < (group + 1) * columns.Length / groups; index++)
            {
                foreach (var piece in pieces)
                    columns[index].TakeFrom(piece.Drafts[index]);
            }
        });
        pieces.ForEach(piece => piece.MarkTaken());
    }
}
