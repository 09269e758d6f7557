using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>The hashes of a sample of rows, as they are and as <see cref="RowCopies"/> makes them by chance.</summary>
internal sealed record CopySample(uint[] Found, uint[] ByChance)
{
    private const double LeastShare = 0.1;
    private const double LeastRatioToChance = 3;

    public static CopySample None { get; } = new([], []);

    /// <param name="slices">Together they stand for all rows.</param>
    public static DataNotice? Notice(CopySample[] slices)
    {
        var share = ShareOfCopies([.. slices.SelectMany(slice => slice.Found)]);
        if (share < LeastShare)
            return null;
        var byChance = ShareOfCopies([.. slices.SelectMany(slice => slice.ByChance)]);
        if (share - byChance < LeastShare || share < LeastRatioToChance * byChance)
            return null;
        var percent = 5 * (int)Math.Round(20 * Math.Min(share, 0.95));
        return new DataNotice(
            $"About {percent}% of the rows are exact copies of other rows. If they are the same people, "
                + "the intervals are too narrow: name the column that identifies a person with `cluster`, "
                + "or remove the copies."
        );
    }

    public static CopySample Read(BinaryReader reader) => new(reader.ReadArray<uint>(), reader.ReadArray<uint>());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(Found);
        writer.WriteArray(ByChance);
    }

    private static double ShareOfCopies(uint[] hashes) =>
        hashes.Length == 0 ? 0 : 1 - (double)new HashSet<uint>(hashes).Count / hashes.Length;
}
