using CounterfactualDensity.Distances;
using CounterfactualDensity.Models;

namespace CounterfactualDensity.Projection;

internal enum FitStatus
{
    Solved,

    /// <summary>The density is held above zero by a constraint.</summary>
    OnFloor,

    /// <summary>A parameter is held inside its range by a constraint.</summary>
    OnBound,

    NotConverged,
}

/// <param name="Value">The objective at the parameters; NaN for a closed form.</param>
internal sealed record Solution(double[] Parameters, FitStatus Status, double Value, OneStepObjective Objective);

/// <summary>Finds the member of a family that is nearest a <see cref="Target"/> under one distance.</summary>
internal sealed class Projector(DensityFamily family, DistanceSpec spec)
{
    private readonly IDistance _distance = Distance.Of(spec);

    public DensityFamily Family => family;

    /// <summary>The family, if the projection is its closed form beta = integral of b (d - q).</summary>
    public LinearSeries? ClosedForm => spec.Kind == DistanceKind.L2 ? family as LinearSeries : null;

    /// <summary>
    /// The best local minimum over the family's starts. Each goes first to the projection of the pilot: where d is
    /// negative J can fall without limit, and the root that estimates the projection is the one nearby.
    /// </summary>
    public Solution Solve(Target target)
    {
        if (ClosedForm is not null) return Refine(target, []);
        var pilot = new Target(target.Pilot, target.Pilot);
        var reached = new List<double>();
        Solution? best = null;
        foreach (var start in family.Starts(target.Pilot))
        {
            // Total variation is not convex, and L2 leads to its main basin.
            var near = spec.Kind == DistanceKind.TV ? new Projector(family, DistanceSpec.L2).Refine(pilot, start).Parameters : start;
            var rough = Refine(pilot, near);
            if (reached.Exists(value => Math.Abs(value - rough.Value) < 1e-9)) continue;
            reached.Add(rough.Value);
            var solution = Refine(target, rough.Parameters);
            if (best is null || IsBetter(solution, best)) best = solution;
        }

        return best!;
    }

    /// <summary>The local minimum that is reached from a start.</summary>
    public Solution Refine(Target target, double[] start)
    {
        var objective = new OneStepObjective(family, _distance, target, KeepPositive: _distance.NeedsPositive && family.ReachesZero);
        if (ClosedForm is { } series) return new Solution(series.L2Projection(target.Signed), FitStatus.Solved, double.NaN, objective);
        var solution = Minimise(objective, start);

        // A light tail is no fault in a family that is always positive, so it gets the floor only if it runs away without.
        var runsAway = solution.Status == FitStatus.NotConverged && _distance.NeedsPositive && !objective.KeepPositive;
        return runsAway ? Minimise(objective with { KeepPositive = true }, start) : solution;
    }

    private static Solution Minimise(OneStepObjective objective, double[] start)
    {
        var minimum = Newton.Minimise(objective.At, start);
        return new Solution(minimum.Point, objective.StatusOf(minimum), minimum.Value, objective);
    }

    private static bool IsBetter(Solution one, Solution other) =>
        (one.Status == FitStatus.NotConverged) == (other.Status == FitStatus.NotConverged) ? one.Value < other.Value : other.Status == FitStatus.NotConverged;
}
