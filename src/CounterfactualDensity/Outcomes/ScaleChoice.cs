namespace CounterfactualDensity.Outcomes;

/// <summary>Chooses the transform and the range from quantiles, which a few wild values cannot move.</summary>
internal static class ScaleChoice
{
    // On this measure a normal law has 3.8, an exponential 4.8, and a log-normal with unit log-deviation 9.
    private const double HeavyTails = 8;
    private const double SkewedTails = 6;
    private const double LightTails = 5;

    /// <param name="sample">The values in the range that are not atoms.</param>
    /// <param name="low">The lowest value that the scale must map.</param>
    public static OutcomeTransform Transform(ValueCounts sample, double low)
    {
        var untransformed = TailLength(sample, OutcomeTransform.None);
        if (untransformed <= SkewedTails)
            return OutcomeTransform.None;
        var transform =
            low > 0 && TailLength(sample, OutcomeTransform.Log) <= LightTails
                ? OutcomeTransform.Log
                : OutcomeTransform.Asinh;

        // Logarithms that look normal are a natural scale, so they need less cause than asinh does.
        if (transform == OutcomeTransform.Asinh && untransformed <= HeavyTails)
            return OutcomeTransform.None;

        // Both transforms work outwards from zero, and do nothing for tails around a distant centre.
        return TailLength(sample, transform) < 0.7 * untransformed ? transform : OutcomeTransform.None;
    }

    public static OutcomeScale Scale(ValueCounts sample, OutcomeTransform transform, (double Low, double High) range) =>
        new(transform, range.Low, range.High, transform == OutcomeTransform.Asinh ? Knee(sample) : 1);

    /// <summary>
    /// The limits beyond which a value is wild: a multiple of the central 98% away from it, on the transformed scale.
    /// </summary>
    public static (double Low, double High) Fences(ValueCounts sample, OutcomeTransform transform)
    {
        var core = sample.Trimmed(0.01);
        if (core.Low == core.High)
            return (double.NegativeInfinity, double.PositiveInfinity);
        var scale = Scale(sample, transform, core);
        var reach = transform == OutcomeTransform.None ? 1.5 : 0.75;
        return (scale.FromUnit(-reach), scale.FromUnit(1 + reach));
    }

    /// <summary>The width of the central 99% over that of the central half, after the transform.</summary>
    private static double TailLength(ValueCounts sample, OutcomeTransform transform)
    {
        var outer = sample.Trimmed(0.005);
        var inner = sample.Trimmed(0.25);
        if (inner.Low == inner.High)
            return 1;
        var scale = Scale(sample, transform, inner);
        return scale.ToUnit(outer.High) - scale.ToUnit(outer.Low);
    }

    /// <summary>The lower quartile of the sizes of the values other than zero.</summary>
    private static double Knee(ValueCounts sample)
    {
        var sizes = Array.ConvertAll(sample.Values, Math.Abs);
        var counts = (int[])sample.Counts.Clone();
        Array.Sort(sizes, counts);
        var index = sizes[0] == 0 ? 1 : 0;
        var rank = (sample.Total - index * counts[0]) / 4;
        for (; rank >= counts[index]; index++)
            rank -= counts[index];
        return sizes[index];
    }
}
