using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>Names what the tasks of a <see cref="SharedReading"/> store for one another.</summary>
/// <param name="Groups">The cohort's, and then those of the outcomes and covariates.</param>
internal sealed record ReadingKeys(ContentKey Prepare, int Shares, int[] Groups)
{
    public ContentKey Cleared => ContentKey.Of(Prepare, "cleared");

    public ContentKey Share(int share) => ContentKey.Of(Prepare, "share", share);

    public ContentKey Piece(int share, int group) => ContentKey.Of(Prepare, "piece", share, group);

    public ContentKey Findings(int group) => ContentKey.Of(Prepare, "findings", group);

    public ContentKey RowHashes(int group) => ContentKey.Of(Prepare, "row hashes", group);

    public ContentKey FinestHashes(int group) => ContentKey.Of(Prepare, "finest hashes", group);

    /// <summary>All that they may have stored, each task's artifact before its parts.</summary>
    public IEnumerable<ContentKey> All() =>
        [
            .. Enumerable.Range(0, Shares).Select(Share),
            .. Groups.Select(Findings),
            .. Groups.Select(RowHashes),
            .. Groups.Select(FinestHashes),
            .. from share in Enumerable.Range(0, Shares)
            from columns in Enumerable.Range(0, Groups[^1] + 1)
            select Piece(share, columns),
        ];
}
