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

    /// <summary>The compressed bytes that were met.</summary>
    public long Packed => _packed;

    /// <summary>The bytes expanded since it was made.</summary>
    public long Added { get; private set; }

    /// <summary>A copy that another thread counts on. Add its <see cref="Added"/> here, in reading order.</summary>
    public ExpansionLimit Branch() =>
        new(file)
        {
            _packed = _packed,
            _expanded = _expanded,
            ArchiveBytes = ArchiveBytes,
        };

    public void Add(long packed, long expanded)
    {
        _packed += packed;
        _expanded += expanded;
        Added += expanded;
        DataLimits.CheckExpansion(Math.Min(_packed, ArchiveBytes), _expanded, file);
    }
}
