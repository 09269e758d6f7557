namespace CounterfactualDensity.Outcomes;

/// <summary>Finds values with point mass. A heap is as frequent as the heaps beside it; an atom stands alone.</summary>
internal static class AtomSearch
{
    public const int FewValues = 12;
    private const int MostAtoms = 3;
    private const double LeastShare = 0.01;
    private const double NeighbourShare = 0.2;

    /// <summary>
    /// Every distinct value, rising, if there are few; else null. It reads all rows, so that none is left without an
    /// atom.
    /// </summary>
    public static double[]? AllValuesIfFew(ReadOnlySpan<double> y)
    {
        var values = new List<double>();
        foreach (var value in y)
        {
            if (double.IsNaN(value) || values.Contains(value))
                continue;
            if (values.Count == FewValues)
                return null;
            values.Add(value + 0.0);
        }

        values.Sort();
        return [.. values];
    }

    public static double[] Find(ValueCounts sample)
    {
        var top = sample.MostFrequent(MostAtoms + 1);
        var atoms = new List<int>();
        for (var count = top.Length - 1; count > 0 && atoms.Count == 0; count--)
        {
            if (StandsOut(sample, top[count - 1], sample.Counts[top[count]]))
                atoms.AddRange(top[..count]);
        }

        // A floor or a ceiling need only stand out from the values near it.
        foreach (var (end, inwards) in new[] { (0, 1), (sample.Distinct - 1, -1) })
        {
            if (!atoms.Contains(end) && StandsOut(sample, end, LargestCountBeside(sample, end, inwards)))
                atoms.Add(end);
        }

        atoms.Sort();
        return [.. atoms.Select(index => sample.Values[index])];
    }

    private static bool StandsOut(ValueCounts sample, int index, int rivalCount) =>
        sample.Counts[index] >= Math.Max(LeastShare * sample.Total, 3 * rivalCount + 2 * Math.Sqrt(rivalCount));

    private static int LargestCountBeside(ValueCounts sample, int end, int inwards)
    {
        var largest = 0;
        var passed = 0;
        for (
            var index = end + inwards;
            index >= 0 && index < sample.Distinct && passed < NeighbourShare * sample.Total;
            index += inwards
        )
        {
            largest = Math.Max(largest, sample.Counts[index]);
            passed += sample.Counts[index];
        }

        return largest;
    }
}
