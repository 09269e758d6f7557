namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>
/// What an estimate tells about the rows of the arms that it uses. Disclosure control decides from this alone.
/// </summary>
internal abstract record Exposure
{
    private Exposure() { }

    /// <summary>Nobody has said, so it is withheld.</summary>
    public sealed record Undeclared : Exposure;

    /// <summary>An arm's mean, or anything from which that follows, such as a ratio or a bound.</summary>
    public sealed record Mean : Exposure;

    /// <summary>The value of the <c>quantile</c> row with this term.</summary>
    public sealed record QuantileValue(string Term) : Exposure;

    /// <summary>The probability of a point mass or of one side of the range, by its slot in the grid.</summary>
    public sealed record Slot(int Index) : Exposure;

    /// <summary>The probability of (low, high].</summary>
    public sealed record Interval(double Low, double High) : Exposure;

    /// <summary>The shape of the density, inside the range and off the point masses.</summary>
    public sealed record Shape : Exposure;

    /// <summary>One figure for a whole distribution. It gives a count only if that is all there is.</summary>
    public sealed record Distribution : Exposure;

    /// <summary>One figure for all the subgroups of a column.</summary>
    public sealed record Subgroups(string Column) : Exposure;
}
