namespace CounterfactualDensity.Pipeline.Storage;

/// <summary>
/// An artifact that should exist is missing or fails its checksum. The task that writes it must run again.
/// </summary>
internal sealed class DamagedArtifactException(ContentKey key, string cause) : Exception($"Artifact {key} is {cause}.")
{
    public ContentKey Key => key;
}
