using System.Text.Json.Serialization;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Running;

internal enum TaskVerdict
{
    /// <summary>The store holds its artifact and parts.</summary>
    Done,

    /// <summary>Its code threw.</summary>
    Failed,

    /// <summary>The study or the data is at fault, so another attempt would end the same way.</summary>
    BadInput,

    /// <summary>An artifact that it reads is missing or damaged.</summary>
    InputDamaged,

    /// <summary>The store or the disk could not be used.</summary>
    Unavailable,

    /// <summary>It may fit with nothing beside it.</summary>
    OutOfMemory,
}

/// <summary>How one attempt at a task ended.</summary>
internal sealed record TaskOutcome(ContentKey Key, TaskVerdict Verdict, string? Reason = null)
{
    public double Seconds { get; init; }

    /// <summary>The artifact at fault, for <see cref="TaskVerdict.InputDamaged"/>.</summary>
    public ContentKey? Damaged { get; init; }

    /// <summary>Where the code threw, for <see cref="TaskVerdict.Failed"/>. It is logged there, and not sent.</summary>
    [JsonIgnore]
    public string? Trace { get; init; }
}
