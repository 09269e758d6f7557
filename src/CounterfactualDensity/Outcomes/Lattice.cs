namespace CounterfactualDensity.Outcomes;

/// <summary>The evenly spaced values Origin + k Step on which a rounded or counted outcome heaps.</summary>
internal sealed record Lattice(double Origin, double Step)
{
    private const double Tolerance = 1e-4;

    /// <summary>
    /// Tries the spacing of the tallest heaps, then that of all values. Null if the outcome is not heaped.
    /// </summary>
    public static Lattice? Find(ValueCounts sample)
    {
        if (sample.Distinct < 3)
            return null;
        var tallest = sample.MostFrequent(6);
        var origin = sample.Values[tallest[0]];
        if (sample.Counts[tallest[0]] == 1)
            return null;
        Array.Sort(tallest);
        var gaps = Gaps(sample.Values);
        Lattice[] candidates =
        [
            new(origin, Gaps([.. tallest.Select(index => sample.Values[index])])[0]),
            new(origin, gaps[gaps.Length / 2]),
        ];
        return candidates.FirstOrDefault(lattice => lattice.Explains(sample));
    }

    public bool Holds(double y) => Math.Abs((y - Origin) / Step - Math.Round((y - Origin) / Step)) < Tolerance;

    /// <summary>
    /// The nearest point halfway between two heaps; a hair above it, so that a lesser heap there falls clearly on one
    /// side.
    /// </summary>
    public double NearestGap(double y) =>
        Origin + (Math.Floor((y - Origin) / Step + Tolerance) + 0.5 + Tolerance) * Step;

    private static double[] Gaps(double[] rising)
    {
        var gaps = new double[rising.Length - 1];
        for (var index = 0; index < gaps.Length; index++)
            gaps[index] = rising[index + 1] - rising[index];
        Array.Sort(gaps);
        return gaps;
    }

    // Five or more of its points are used, they hold a tenth of the rows, and they are clearly twice as frequent as
    // their neighbours.
    private bool Explains(ValueCounts sample)
    {
        var points = 0;
        var on = 0.0;
        var beside = 0.0;
        for (var index = 0; index < sample.Distinct; index++)
        {
            if (!Holds(sample.Values[index]))
                continue;
            points++;
            on += sample.Counts[index];
            beside += (CountOff(index - 1) + CountOff(index + 1)) / 2.0;
        }

        return points >= 5 && on >= 0.1 * sample.Total && on >= 2 * beside + 3 * Math.Sqrt(on);

        int CountOff(int index) =>
            index < 0 || index == sample.Distinct || Holds(sample.Values[index]) ? 0 : sample.Counts[index];
    }
}
