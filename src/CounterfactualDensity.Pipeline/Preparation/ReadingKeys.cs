using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>Names what the tasks of a <see cref="SharedReading"/> store for one another.</summary>
/// <param name="Groups">The cohort's, and then those of the outcomes and covariates.</param>
/// <param name="Slices">Of the rows, in which copies are looked for. 0 where they do not matter.</param>
internal sealed record ReadingKeys(ContentKey Prepare, int Shares, int[] Groups, int Slices)
{
    public ContentKey Cleared => ContentKey.Of(Prepare, "cleared");

    public ContentKey Share(int share) => ContentKey.Of(Prepare, "share", share);

    public ContentKey Piece(int share, int group) => ContentKey.Of(Prepare, "piece", share, group);

    public ContentKey Findings(int group) => ContentKey.Of(Prepare, "findings", group);

    public ContentKey RowHashes(int group, int slice) => ContentKey.Of(Prepare, "row hashes", group, slice);

    public ContentKey Copies(int slice) => ContentKey.Of(Prepare, "copies", slice);

    /// <summary>All that they may have stored, each task's artifact before its parts.</summary>
    public IEnumerable<ContentKey> All() =>
        [
            .. Enumerable.Range(0, Shares).Select(Share),
            .. Groups.Select(Findings),
            .. Enumerable.Range(0, Slices).Select(Copies),
            .. Groups[1..]
                .SelectMany(columns => Enumerable.Range(0, Slices).Select(slice => RowHashes(columns, slice))),
            .. from share in Enumerable.Range(0, Shares)
            from columns in Enumerable.Range(0, Groups[^1] + 1)
            select Piece(share, columns),
        ];
}
