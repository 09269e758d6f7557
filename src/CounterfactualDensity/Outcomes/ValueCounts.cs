using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Outcomes;

/// <summary>An outcome's distinct values, rising, with how often each occurs in a bounded sample of the rows.</summary>
internal sealed class ValueCounts
{
    private const int SampleSize = 1 << 17;

    private ValueCounts(double[] values, int[] counts)
    {
        Values = values;
        Counts = counts;
        Total = counts.Sum();
    }

    public double[] Values { get; }

    public int[] Counts { get; }

    public int Total { get; }

    public int Distinct => Values.Length;

    /// <summary>
    /// Counts the values that pass a test: all of them, or one drawn from each of <see cref="SampleSize"/> equal
    /// strata.
    /// </summary>
    public static ValueCounts Of(ReadOnlySpan<double> y, Func<double, bool> wanted)
    {
        var available = 0;
        foreach (var value in y)
            available += wanted(value) ? 1 : 0;
        var sample = new double[Math.Min(available, SampleSize)];
        var random = new RandomStream(0, "outcome sample");
        var taken = 0;
        var seen = 0;
        var next = 0;
        foreach (var value in y)
        {
            if (!wanted(value))
                continue;
            seen++;
            if (seen <= next)
                continue;
            sample[taken++] = value + 0.0; // Adding zero turns -0 into 0.
            if (taken == sample.Length)
                break;
            var start = (long)taken * available / sample.Length;
            var end = (taken + 1L) * available / sample.Length;
            next = (int)start + random.NextIndex((int)(end - start));
        }

        Array.Sort(sample);
        var distinct = 0;
        var counts = new int[sample.Length];
        foreach (var value in sample)
        {
            if (distinct == 0 || value != sample[distinct - 1])
                sample[distinct++] = value;
            counts[distinct - 1]++;
        }

        return new ValueCounts(sample[..distinct], counts[..distinct]);
    }

    /// <summary>The value with this many values before it.</summary>
    public double AtRank(int rank)
    {
        var index = 0;
        for (; rank >= Counts[index]; index++)
            rank -= Counts[index];
        return Values[index];
    }

    /// <summary>The ends of what is left when a share, and at least four values, are set aside at each end.</summary>
    public (double Low, double High) Trimmed(double share)
    {
        var rank = Math.Max((int)(share * Total), Math.Min(4, Total / 10));
        return (AtRank(rank), AtRank(Total - 1 - rank));
    }

    /// <summary>The indices of the most frequent values, the most frequent first.</summary>
    public int[] MostFrequent(int count)
    {
        var top = new List<int>(count + 1);
        for (var index = 0; index < Distinct; index++)
        {
            var place = top.Count;
            while (place > 0 && Counts[top[place - 1]] < Counts[index])
                place--;
            if (place < count)
                top.Insert(place, index);
            if (top.Count > count)
                top.RemoveAt(count);
        }

        return [.. top];
    }
}
