using static System.FormattableString;

namespace CounterfactualDensity.Pipeline.Tasks;

/// <summary>About the most memory that a task holds at once.</summary>
/// <param name="Cause">What takes it, like "the sums of 16 arms".</param>
internal sealed record MemoryNeed(long Bytes, string Cause)
{
    public override string ToString() => Invariant($"about {(Bytes >> 20) + 1:N0} MB for {Cause}");
}
