namespace CounterfactualDensity.Summaries;

/// <summary>Adjusted p-values, in the order given. A NaN stays NaN and does not count as a test.</summary>
internal static class Multiplicity
{
    /// <summary>
    /// Controls the chance of any false rejection (Holm 1979): the running maximum of (m - rank) p, from the smallest p
    /// up.
    /// </summary>
    public static double[] Holm(IReadOnlyList<double> pValues)
    {
        var adjusted = pValues.ToArray();
        var rising = Rising(pValues);
        var running = 0.0;
        for (var rank = 0; rank < rising.Length; rank++)
        {
            running = Math.Clamp((rising.Length - rank) * pValues[rising[rank]], running, 1);
            adjusted[rising[rank]] = running;
        }

        return adjusted;
    }

    /// <summary>
    /// Controls the false discovery rate (Benjamini and Hochberg 1995): the running minimum of m p / rank, from the
    /// largest p down.
    /// </summary>
    public static double[] BenjaminiHochberg(IReadOnlyList<double> pValues)
    {
        var adjusted = pValues.ToArray();
        var rising = Rising(pValues);
        var running = 1.0;
        for (var rank = rising.Length; rank > 0; rank--)
        {
            running = Math.Min(running, pValues[rising[rank - 1]] * rising.Length / rank);
            adjusted[rising[rank - 1]] = running;
        }

        return adjusted;
    }

    private static int[] Rising(IReadOnlyList<double> pValues) =>
        [
            .. Enumerable
                .Range(0, pValues.Count)
                .Where(index => !double.IsNaN(pValues[index]))
                .OrderBy(index => pValues[index]),
        ];
}
