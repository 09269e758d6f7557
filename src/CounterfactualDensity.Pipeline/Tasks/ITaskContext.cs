using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Tasks;

/// <summary>
/// What a task, or the aggregation, sees of the world. Calls block, since compute runs on dedicated threads.
/// </summary>
internal interface ITaskContext
{
    CancellationToken Cancellation { get; }

    /// <summary>How many threads a task may use if it runs before all others, as prepare does.</summary>
    int Threads => 1;

    /// <summary>
    /// Whether writes replace what is stored. Where one of a task's artifacts is damaged, others may be.
    /// </summary>
    bool Repairs => false;

    /// <summary>An artifact's verified content, past any cache.</summary>
    /// <exception cref="DamagedArtifactException">It is missing, truncated or altered.</exception>
    ArraySegment<byte> Read(ContentKey key);

    /// <summary>A task's artifact, whether it rests alone or in a bundle.</summary>
    /// <exception cref="DamagedArtifactException">It is missing, truncated or altered.</exception>
    ArraySegment<byte> Read(PlannedTask task);

    /// <summary>Stores one of the task's parts, unless the store has it. The content is not kept.</summary>
    void Write(ContentKey key, ReadOnlyMemory<byte> content);

    /// <summary>
    /// An immutable value from the process's bounded cache. Threads that ask for one key at once share one
    /// <paramref name="load"/>, which also gives the value's size in bytes.
    /// </summary>
    T Cached<T>(ContentKey key, Func<(T Value, long Bytes)> load)
        where T : class;

    /// <summary>
    /// An immutable value for the next tasks of this batch. It is kept until the batch ends, or asks for another of its
    /// type.
    /// </summary>
    T Shared<T>(ContentKey key, Func<T> load)
        where T : class => load();

    /// <summary>A local path (a file, or a folder of parts) that holds the run's data until the task ends.</summary>
    string LocalData();

    /// <summary>As <see cref="LocalData"/>, with at least one share's rows. Null if they cannot be had apart.</summary>
    (string Path, DataShare Share)? LocalShare(int index) => null;

    /// <summary>Removes an artifact, if it is there.</summary>
    void Delete(ContentKey key) => throw new NotSupportedException();

    /// <summary>Makes so many numbered requests to the store, several at once where it is far away.</summary>
    void Overlap(int count, Action<int> request) => Jobs.Each(count, 1, (_, index) => request(index));
}
