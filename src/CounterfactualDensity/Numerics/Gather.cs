namespace CounterfactualDensity.Numerics;

/// <summary>Finds rows, and picks their values out of a column.</summary>
internal static class Gather
{
    /// <summary>The values at these places, in this order.</summary>
    public static T[] Rows<T>(T[] values, ReadOnlySpan<int> rows)
    {
        var picked = GC.AllocateUninitializedArray<T>(rows.Length);
        Into<T>(picked, values, rows);
        return picked;
    }

    public static void Into<T>(Span<T> picked, ReadOnlySpan<T> values, ReadOnlySpan<int> rows)
    {
        for (var index = 0; index < rows.Length; index++)
            picked[index] = values[rows[index]];
    }

    /// <summary>Values put back at their places, with NaN for the other rows.</summary>
    public static float[] Scattered(float[] values, int[] places, int rows)
    {
        var scattered = new float[rows];
        Array.Fill(scattered, float.NaN);
        for (var index = 0; index < places.Length; index++)
            scattered[places[index]] = values[index];
        return scattered;
    }

    /// <summary>Some arrays, one after another.</summary>
    public static T[] Join<T>(T[][] parts)
    {
        var joined = GC.AllocateUninitializedArray<T>(parts.Sum(part => part.Length));
        var start = 0;
        foreach (var part in parts)
        {
            part.CopyTo(joined, start);
            start += part.Length;
        }

        return joined;
    }

    /// <summary>The places from 0 to <paramref name="count"/> - 1.</summary>
    public static int[] All(int count)
    {
        var rows = new int[count];
        for (var row = 0; row < count; row++)
            rows[row] = row;
        return rows;
    }

    /// <summary>The places from 0 to <paramref name="count"/> - 1 that pass a test, rising.</summary>
    public static int[] Where(int count, Func<int, bool> test)
    {
        var rows = new List<int>();
        for (var row = 0; row < count; row++)
        {
            if (test(row))
                rows.Add(row);
        }

        return [.. rows];
    }

    /// <summary>The rows whose code is the one given, rising.</summary>
    public static int[] Where(ReadOnlySpan<byte> codes, byte code)
    {
        var rows = new int[codes.Count(code)];
        var found = 0;
        for (var row = 0; found < rows.Length; row++)
        {
            if (codes[row] == code)
                rows[found++] = row;
        }

        return rows;
    }
}
