namespace CounterfactualDensity.Numerics;

/// <summary>
/// Finds where a test that fails at first starts to pass. It may jump there, so no root finder would do.
/// </summary>
internal static class Bisection
{
    /// <summary>The first index that passes, or <paramref name="count"/> if none does.</summary>
    public static int FirstIndex(int count, Func<int, bool> passes)
    {
        var low = 0;
        var high = count;
        while (low < high)
        {
            var middle = low + (high - low) / 2;
            if (passes(middle))
                high = middle;
            else
                low = middle + 1;
        }

        return low;
    }

    /// <summary>
    /// The least value that passes, from above and within (high - low) / 2^halvings. High if none does.
    /// </summary>
    public static double LeastValue(double low, double high, int halvings, Func<double, bool> passes)
    {
        for (var halving = 0; halving < halvings; halving++)
        {
            var middle = (low + high) / 2;
            if (passes(middle))
                high = middle;
            else
                low = middle;
        }

        return high;
    }
}
