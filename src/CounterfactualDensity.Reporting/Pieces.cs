namespace CounterfactualDensity.Reporting;

/// <summary>Writes a long file a few pieces at a time, so that neither its size nor one core limits a study.</summary>
internal static class Pieces
{
    private const int ForEachThread = 8;

    /// <summary>Renders on threads, and writes in the items' order on the caller's.</summary>
    public static void Write<T>(IReadOnlyList<T> items, int threads, Func<T, byte[]> render, Action<byte[]> write)
    {
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = threads };
        foreach (var window in items.Chunk(ForEachThread * threads))
        {
            var pieces = new byte[window.Length][];
            Parallel.For(0, window.Length, parallel, index => pieces[index] = render(window[index]));
            Array.ForEach(pieces, write);
        }
    }

    /// <summary>A whole file in memory.</summary>
    public static byte[] Joined(Action<Stream> write)
    {
        using var bytes = new MemoryStream();
        write(bytes);
        return bytes.ToArray();
    }
}
