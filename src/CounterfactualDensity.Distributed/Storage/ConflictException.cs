namespace CounterfactualDensity.Distributed.Storage;

/// <summary>
/// The request is sound, but not while the store is as it is. The message says what must change first.
/// </summary>
internal sealed class ConflictException(string message) : Exception(message);
