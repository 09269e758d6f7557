using CounterfactualDensity.Distances;
using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;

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
internal sealed record Solution(double[] Parameters, FitStatus Status, double Value, OneStepObjective Objective)
{
    /// <summary>The local minima that other starts reached.</summary>
    public IReadOnlyList<Solution> OtherMinima { get; init; } = [];
}

/// <summary>Finds the member of a family that is nearest a <see cref="Target"/> under one distance.</summary>
internal sealed class Projector(DensityFamily family, Distance distance)
{
    public DensityFamily Family => family;

    public Distance Distance => distance;

    /// <summary>The family, if the projection is its closed form beta = integral of b (d - q).</summary>
    public LinearSeries? ClosedForm => distance.IsQuadratic ? family as LinearSeries : null;

    /// <summary>
    /// The best local minimum over the starts. Each goes first to the projection of the pilot: where d is negative J
    /// can fall without limit, and the root that estimates the projection is the one nearby.
    /// </summary>
    public Solution Solve(Target target) => ClosedForm is null ? Search(target) : Refine(target, [], StoppingRule.Full);

    /// <summary>The local minimum that is reached from a start.</summary>
    public Solution Refine(Target target, double[] start, StoppingRule stopping)
    {
        var objective = new OneStepObjective(
            family,
            distance,
            target,
            KeepPositive: distance.NeedsPositive && family.ReachesZero
        );
        if (ClosedForm is { } series)
            return new Solution(series.L2Projection(target.Signed), FitStatus.Solved, double.NaN, objective);
        var solution = Minimise(objective, start, stopping);

        // A light tail is no fault in a family that is always positive, so it gets the floor only if it runs away
        // without.
        var runsAway = solution.Status == FitStatus.NotConverged && distance.NeedsPositive && !objective.KeepPositive;
        return runsAway ? Minimise(objective with { KeepPositive = true }, start, stopping) : solution;
    }

    private Solution Search(Target target)
    {
        var pilot = new Target(target.Pilot, target.Pilot);
        var starts = family.Starts(target.Pilot).ToList();

        // A distance with a corner is not convex in any family, so its search also begins at the L2 projections.
        if (distance.Corner is not null)
            starts.AddRange(new Projector(family, KnownDistances.L2).DistinctMinima(pilot, starts));
        var solutions = DistinctMinima(pilot, starts).ConvertAll(start => Refine(target, start, StoppingRule.Full));
        var converged = solutions
            .Where(solution => solution.Status != FitStatus.NotConverged)
            .OrderBy(solution => solution.Value)
            .ToList();
        return converged.Count == 0 ? solutions[0] : converged[0] with { OtherMinima = converged[1..] };
    }

    private List<double[]> DistinctMinima(Target target, List<double[]> starts)
    {
        var minima = new List<Solution>();
        foreach (var start in starts)
        {
            var minimum = Refine(target, start, StoppingRule.Quick);
            if (!minima.Exists(other => Math.Abs(other.Value - minimum.Value) < StoppingRule.Quick.Tolerance))
                minima.Add(minimum);
        }

        return minima.ConvertAll(minimum => minimum.Parameters);
    }

    private static Solution Minimise(OneStepObjective objective, double[] start, StoppingRule stopping)
    {
        var minimum = Newton.Minimise(objective.At, start, stopping);
        return new Solution(minimum.Point, objective.StatusOf(minimum), minimum.Value, objective);
    }
}
