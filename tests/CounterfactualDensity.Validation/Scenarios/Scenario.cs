using System.Collections.Concurrent;
using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Library;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Simulation;
using CounterfactualDensity.Validation.Estimands;

namespace CounterfactualDensity.Validation.Scenarios;

/// <summary>One column of the coverage tables: a way to draw a study, and the truth that it should find.</summary>
/// <param name="Draw">The study of a seed.</param>
internal sealed record Scenario(
    string Name,
    SimulationDesign Design,
    int Rows,
    int Replications,
    Func<SimulationDesign, int, long, DrawnStudy> Draw
)
{
    private static readonly ConcurrentDictionary<(SimulationDesign, bool, OutcomeScale), Truth[]> SharedTruths = [];

    public static IReadOnlyList<Scenario> All { get; } =
    [
        .. SimulationDesign.All.Select(design => new Scenario(design.Name, design, 2000, 500, Sampling.Simple)),
        new("subgroup", SimulationDesign.Shape, 2000, 500, Sampling.Simple) { UpperX2Only = true },
        new("weighted", SimulationDesign.Shape, 2000, 500, Sampling.Weighted),
        new("clustered", SimulationDesign.Shape, 2000, 500, Sampling.Clustered),
        new("missing", SimulationDesign.Shape, 2000, 500, Sampling.Missing),
        new("shape-20k", SimulationDesign.Shape, 20_000, 200, Sampling.Simple),
        new("shape-200k", SimulationDesign.Shape, 200_000, 60, Sampling.Simple),
    ];

    /// <summary>Estimates for the subgroup whose x2 is above a half, with nuisances fitted on all rows.</summary>
    public bool UpperX2Only { get; init; }

    /// <summary>Scenarios that share this name share their fits.</summary>
    public string FitName => UpperX2Only ? Design.Name : Name;

    // A bounded outcome states its bounds, so its true projections are worked out once. The skewed one has its scale
    // chosen.
    private (double Low, double High)? Range =>
        Design == SimulationDesign.Skewed ? null : (0, Design == SimulationDesign.Peaks ? 100 : 1);

    public Replication WithTruth(SubgroupFit fitted, long seed)
    {
        var fit = fitted.Fit;
        return new Replication(
            fit,
            fitted.Diagnostics,
            Range is null ? Truths() : SharedTruths.GetOrAdd((Design, UpperX2Only, fit.Grid.Scale), _ => Truths()),
            (ulong)seed
        );

        Truth[] Truths() =>
            Array.ConvertAll(Replication.Arms, arm => new Truth(
                UpperX2Only ? ((BetaDesign)Design).Counterfactual(arm, upperX2: true) : Design.Counterfactual(arm),
                fit.Grid.Scale
            ));
    }

    /// <summary>
    /// Fits a replication with the product's defaults: the cross-fit of all rows, then any that a subgroup scenario
    /// needs.
    /// </summary>
    public SubgroupFit[] Fit(long seed)
    {
        var study = Draw(Design, Rows, seed);
        var (x, arm, y) = study.Rows;
        var options = new FitOptions
        {
            Weights = study.Weight,
            Clusters = study.Cluster,
            Range = Range,
            Seed = seed,
            Threads = 1,
        };
        Func<int, bool>[] subgroups = All.Any(other => other.UpperX2Only && other.FitName == FitName)
            ? [row => x[1][row] > 0.5]
            : [];
        return new ArrayStudy(x, Array.ConvertAll(arm, own => (int)own), y, options).CrossFit(subgroups);
    }
}
