using CounterfactualDensity.Distributed.Access;

namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>Each team names its schedules as it likes, so a name says nothing about another team's.</summary>
internal sealed record ScheduleName(string Name, string Team = Caller.DefaultTeam)
{
    public override string ToString() => Team == Caller.DefaultTeam ? Name : $"{Team}/{Name}";
}
