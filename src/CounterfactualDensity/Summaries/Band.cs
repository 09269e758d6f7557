namespace CounterfactualDensity.Summaries;

/// <summary>
/// A curve with its pointwise limits, and the band that holds at all its points at once. All arrays: [points].
/// </summary>
internal sealed record Band(double[] Value, double[] Lower, double[] Upper, double[] BandLower, double[] BandUpper)
{
    /// <summary>The ranges of <paramref name="y"/> over which the band lies above zero (Higher) or below it.</summary>
    public IReadOnlyList<(double From, double To, bool Higher)> Ranges(IReadOnlyList<double> y)
    {
        var ranges = new List<(double From, double To, bool Higher)>();
        for (var point = 0; point < Value.Length; point++)
        {
            if (Side(point) == 0)
                continue;
            var first = point;
            while (point + 1 < Value.Length && Side(point + 1) == Side(first))
                point++;
            ranges.Add((y[first], y[point], Side(first) > 0));
        }

        return ranges;
    }

    private int Side(int point) =>
        BandLower[point] > 0 ? 1
        : BandUpper[point] < 0 ? -1
        : 0;
}
