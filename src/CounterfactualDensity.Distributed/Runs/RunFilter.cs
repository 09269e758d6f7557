using CounterfactualDensity.Data;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;

namespace CounterfactualDensity.Distributed.Runs;

/// <summary>Which runs to list. What is null or empty matches every run, and names match in full.</summary>
/// <param name="Name">The study's name.</param>
/// <param name="Before">The id of the last run of the page before.</param>
internal sealed record RunFilter(
    [FromQuery(Name = "state")] string? State = null,
    [FromQuery(Name = "name")] string? Name = null,
    [FromQuery(Name = "schedule")] string? Schedule = null,
    [FromQuery(Name = "owner")] string? Owner = null,
    [FromQuery(Name = "team")] string? Team = null,
    [FromQuery(Name = "before")] string? Before = null
)
{
    /// <summary>In the order of <see cref="RunState"/>.</summary>
    public static readonly string[] States = [.. Enum.GetNames<RunState>().Select(name => name.ToLowerInvariant())];

    /// <summary>The parameters that are given, as the API takes them.</summary>
    public QueryString ToQuery()
    {
        Dictionary<string, string?> all = new()
        {
            ["state"] = State,
            ["name"] = Name,
            ["schedule"] = Schedule,
            ["owner"] = Owner,
            ["team"] = Team,
            ["before"] = Before,
        };
        return QueryString.Create(all.Where(parameter => !string.IsNullOrEmpty(parameter.Value)));
    }

    public Func<CatalogEntry, bool> ToPredicate()
    {
        if (!string.IsNullOrEmpty(State) && !States.Contains(State))
            throw new InputException($"state must be one of {string.Join(", ", States)}.");
        var name = DigestOf(Name);
        var schedule = DigestOf(Schedule);
        var owner = DigestOf(Owner);
        return run =>
            (string.IsNullOrEmpty(State) || (int)run.State == Array.IndexOf(States, State))
            && (name is null || run.Name == name)
            && (schedule is null || run.Schedule == schedule)
            && (owner is null || run.Owner == owner)
            && (string.IsNullOrEmpty(Team) || run.Team == Team);
    }

    private static string? DigestOf(string? text) => string.IsNullOrEmpty(text) ? null : CatalogEntry.Digest(text);
}
