namespace CounterfactualDensity.Data.Cells;

/// <summary>
/// Holds a data set as a whole to the limit on expansion, so that neither many parts nor one archive inside another
/// multiply it.
/// </summary>
internal sealed class ExpansionLimit(string file)
{
    private long _packed;
    private long _expanded;

    /// <summary>The size of the zip archive that the data came out of, if any.</summary>
    public long ArchiveBytes { get; set; } = long.MaxValue;

    public void Add(long packed, long expanded)
    {
        _packed += packed;
        _expanded += expanded;
        DataLimits.CheckExpansion(Math.Min(_packed, ArchiveBytes), _expanded, file);
    }
}
