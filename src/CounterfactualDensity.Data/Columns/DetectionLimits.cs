namespace CounterfactualDensity.Data.Columns;

/// <summary>The numbers that some of a column's values are only known to be below, and above. Both rise.</summary>
internal sealed record DetectionLimits(double[] Lower, double[] Upper)
{
    public static DetectionLimits None { get; } = new([], []);

    public bool Any => Lower.Length + Upper.Length > 0;

    /// <summary>The order of the values is known from here to <see cref="Ceiling"/>.</summary>
    public double Floor => Lower.Length > 0 ? Lower[^1] : double.NegativeInfinity;

    public double Ceiling => Upper.Length > 0 ? Upper[0] : double.PositiveInfinity;
}
