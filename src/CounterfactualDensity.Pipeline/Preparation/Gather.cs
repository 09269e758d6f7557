namespace CounterfactualDensity.Pipeline.Preparation;

internal static class Gather
{
    public static T[] Rows<T>(ReadOnlySpan<T> values, ReadOnlySpan<int> rows)
    {
        var picked = GC.AllocateUninitializedArray<T>(rows.Length);
        Into(picked, values, rows);
        return picked;
    }

    public static void Into<T>(Span<T> picked, ReadOnlySpan<T> values, ReadOnlySpan<int> rows)
    {
        for (var index = 0; index < rows.Length; index++)
            picked[index] = values[rows[index]];
    }

    /// <summary>The rows whose code is the one given.</summary>
    public static int[] Where(ReadOnlySpan<byte> codes, byte code)
    {
        var rows = new int[codes.Count(code)];
        for (int row = 0, found = 0; found < rows.Length; row++)
        {
            if (codes[row] == code)
                rows[found++] = row;
        }

        return rows;
    }
}
