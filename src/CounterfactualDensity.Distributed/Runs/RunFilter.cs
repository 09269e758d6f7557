namespace CounterfactualDensity.Distributed.Runs;

/// <summary>Which runs to list. What is null or empty matches every run, and names match in full.</summary>
/// <param name="Name">The study's name.</param>
/// <param name="Before">The id of the last run of the page before.</param>
internal sealed record RunFilter(
    RunState? State = null,
    string? Name = null,
    string? Schedule = null,
    string? Owner = null,
    string? Team = null,
    string? Before = null
)
{
    public Func<CatalogEntry, bool> ToPredicate()
    {
        var name = DigestOf(Name);
        var schedule = DigestOf(Schedule);
        var owner = DigestOf(Owner);
        return run =>
            (State is null || run.State == State)
            && (name is null || run.Name == name)
            && (schedule is null || run.Schedule == schedule)
            && (owner is null || run.Owner == owner)
            && (string.IsNullOrEmpty(Team) || run.Team == Team);
    }

    private static string? DigestOf(string? text) => string.IsNullOrEmpty(text) ? null : CatalogEntry.Digest(text);
}
