namespace CounterfactualDensity.Data.Cells;

/// <summary>
/// The rows that one of several processes reads: a range of a text file's bytes, or else some neighbouring parts of a
/// folder or row groups of a Parquet file.
/// </summary>
/// <param name="HeadBytes">
/// Above 0 for a range. The file at hand then holds only this many of the first bytes, and after them the range.
/// </param>
internal sealed record DataShare(int Index, int Count, long HeadBytes = 0)
{
    public static DataShare Whole { get; } = new(0, 1);

    /// <summary>Of so many parts or row groups, the first that is this share's, and the first after them.</summary>
    public (int First, int End) Of(int units) =>
        HeadBytes > 0 ? (0, units) : (Start(Index, units), Start(Index + 1, units));

    private int Start(int share, int units) => (int)(((long)share * units + Count - 1) / Count);
}
