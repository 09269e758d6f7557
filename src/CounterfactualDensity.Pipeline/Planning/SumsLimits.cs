namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>What decides a <see cref="SumsLayout"/>. Results do not depend on it.</summary>
internal sealed record SumsLimits
{
    /// <summary>The memory for the sums of one pass.</summary>
    public long PassBytes { get; init; } = 256L << 20;

    /// <summary>With the next, how much of one outcome's sums is worth storing.</summary>
    public long StoredBytes { get; init; } = 8L << 20;

    /// <summary>Scoring a row again costs about as much as writing and reading this much.</summary>
    public long StoredBytesForEachRow { get; init; } = 500;

    /// <summary>A study with more folds times shards keeps many workers busy without dividing its folds.</summary>
    public long TasksByShard { get; init; } = 2_000;
}
