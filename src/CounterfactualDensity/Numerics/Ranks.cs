namespace CounterfactualDensity.Numerics;

internal static class Ranks
{
    /// <summary>Each value's rank as a share between 0 and 1. Equal values share the middle of their ranks.</summary>
    public static float[] Of(double[] values)
    {
        var sorted = (double[])values.Clone();
        var order = Gather.All(values.Length);
        var ranks = new float[values.Length];
        Array.Sort(sorted, order);
        var end = 0;
        for (var start = 0; start < sorted.Length; start = end)
        {
            while (end < sorted.Length && sorted[end] == sorted[start])
                end++;
            for (var place = start; place < end; place++)
                ranks[order[place]] = (start + end) / (2f * sorted.Length);
        }

        return ranks;
    }
}
