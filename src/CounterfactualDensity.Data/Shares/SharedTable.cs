using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Tables;
using CounterfactualDensity.Data.Text;

namespace CounterfactualDensity.Data.Shares;

/// <summary>
/// Reads a table in shares of its rows, and joins them into what <see cref="TableReader"/> would have read. An
/// <see cref="InputException"/> from here means only that the file must be read whole: its message may have the wrong
/// line, or name a fault that the file does not have.
/// </summary>
internal static class SharedTable
{
    /// <summary>Stores the share's cells, if it has any rows.</summary>
    public static ShareSummary Split(
        string path,
        DataShare share,
        ReadOptions options,
        TableRequest request,
        IPieceStore pieces,
        CancellationToken cancellation
    )
    {
        var opening = new TableOpening(TableOpening.NameOf(path), options, request, share);
        using var raw = opening.Raw;
        TableReader.ReadCells(path, raw, cancellation);
        var groups = raw.Rows == 0 ? [] : opening.Groups().ToList();
        pieces.Overlap(groups.Count, index =>
            pieces.Write(share.Index, groups[index].Key, StoredGroup.PieceOf([.. groups[index]]))
        );
        return ShareSummary.Of(raw);
    }

    /// <summary>A column's cells are fetched only if they are needed.</summary>
    public static Table Join(
        IReadOnlyList<ShareSummary> shares,
        TableRequest request,
        IPieceStore pieces,
        CancellationToken cancellation
    )
    {
        var first = shares[0];
        var encoding = shares.Select(share => share.Options.Encoding).FirstOrDefault(name => name is not null);
        var options = first.Options with
        {
            Encoding = encoding ?? (first.Options.Format == "text" ? TextEncodings.Utf8Name : null),
        };
        var opening = new TableOpening(first.File, options, request);
        return TableReader.Read(opening, () => Fill(opening, shares, pieces), cancellation);
    }

    private static void Fill(TableOpening opening, IReadOnlyList<ShareSummary> shares, IPieceStore pieces)
    {
        var raw = opening.Raw;
        if (!shares.All(shares[0].AgreesWith))
            throw new InputException($"The shares of {raw.File} are not laid out alike.");
        // If all that was expanded is within the limit for the first share's bytes, so was every start of it.
        raw.Expansion.Add(shares[0].PackedBytes, shares.Sum(share => share.ExpandedBytes));
        raw.SetHeader(shares[0].Header);
        raw.Sample = shares[0].Sample;
        foreach (var share in shares)
            raw.AddRows(raw.Rows, share.Rows);

        int[] withRows = [.. Enumerable.Range(0, shares.Count).Where(share => shares[share].Rows > 0)];
        var places = raw.Columns.Distinct().Index().ToDictionary(column => column.Item, column => column.Index);
        foreach (var group in opening.Groups())
        {
            var stored = new StoredGroup(pieces, group.Key, withRows, raw.Spill);
            foreach (var (index, column) in group.Index())
            {
                var counts = shares.Select(share => share.Columns[places[column]]).ToList();
                column.Cells.StandFor(stored.Column(index), counts.Sum(own => own.Runs));
                column.Absences = counts.Aggregate(default(Absences), (all, own) => all.And(own.Absences));
            }
        }
    }
}
