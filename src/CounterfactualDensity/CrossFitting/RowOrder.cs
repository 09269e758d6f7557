using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.CrossFitting;

internal static class RowOrder
{
    /// <summary>
    /// One fixed pseudo-random order that keeps clusters whole, so that any prefix is a sample however the file was
    /// sorted. Entry i is the row that comes i-th.
    /// </summary>
    public static int[] Shuffle(int rows, int[]? cluster)
    {
        var units = new Units(rows, cluster);
        var order = units.Shuffled(new RandomStream(0, "row order"));
        if (cluster is null)
            return order;
        var shuffled = new int[rows];
        var filled = 0;
        foreach (var unit in order)
        {
            for (var member = 0; member < units.Size(unit); member++)
                shuffled[filled++] = units.Row(unit, member);
        }

        return shuffled;
    }
}
