using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Tasks;

/// <summary>Decodes the artifacts that a task reads.</summary>
internal static class ArtifactReading
{
    public static T Read<T>(this ITaskContext context, ContentKey key, Func<BinaryReader, T> read) =>
        Binary.Decode(context.Read(key), read);

    /// <summary>
    /// For an artifact that the next tasks will want too. Decoded, it is taken to be about twice its stored size.
    /// </summary>
    /// <param name="growth">The further bytes that it takes once it is used.</param>
    public static T ReadCached<T>(
        this ITaskContext context,
        ContentKey key,
        Func<BinaryReader, T> read,
        Func<T, long>? growth = null
    )
        where T : class => context.Cached(key, () =>
        {
            var content = context.Read(key);
            var value = Binary.Decode(content, read);
            return (value, 2L * content.Count + (growth?.Invoke(value) ?? 0));
        });

    /// <summary>Artifacts in order, requested a few at a time.</summary>
    public static IEnumerable<ArraySegment<byte>> ReadAhead(this ITaskContext context, IEnumerable<ContentKey> keys) =>
        keys.Chunk(ITaskContext.MostRequestsAtOnce)
            .SelectMany(next =>
            {
                var contents = new ArraySegment<byte>[next.Length];
                context.Overlap(next.Length, index => contents[index] = context.Read(next[index]));
                return contents;
            });
}
