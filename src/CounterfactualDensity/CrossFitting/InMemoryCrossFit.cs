using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.CrossFitting;

/// <summary>One subgroup's cross-fit, and the diagnostics of its first repeat.</summary>
internal sealed record SubgroupFit(CrossFit Fit, DiagnosticSums Diagnostics)
{
    /// <summary>By part of a <see cref="SensitivityModel"/>, then by repeat. Empty without one.</summary>
    public InfluenceSums[][] Bounds { get; init; } = [];

    /// <param name="sums">[repeat][fold].</param>
    public static SubgroupFit Pool(OutcomeGrid grid, SubgroupSums[][] sums) =>
        new(
            new CrossFit(grid, Array.ConvertAll(sums, folds => Array.ConvertAll(folds, fold => fold.Influence))),
            DiagnosticSums.Total(sums[0].Select(fold => fold.Diagnostics))
        )
        {
            Bounds =
            [
                .. sums[0]
                    [0]
                    .Bounds.Select(
                        (_, part) =>
                            Array.ConvertAll(sums, folds =>
                                InfluenceSums.Total(folds.Select(fold => fold.Bounds[part]))
                            )
                    ),
            ],
        };
}

/// <summary>Runs the <see cref="FoldSteps"/> of every fold on threads, with no store between them.</summary>
/// <param name="rows">In the order of <see cref="AnalysedRows"/>.</param>
/// <param name="y">NaN is missing.</param>
internal sealed class InMemoryCrossFit(RowSet rows, double[] y, OutcomeGrid grid, CrossFitSettings settings)
{
    public SensitivityModel? Sensitivity { get; init; }

    /// <param name="subgroups">Each says whether a row is in it.</param>
    /// <param name="threads">How many folds are fitted at once. The result does not depend on it.</param>
    public SubgroupFit[] Run(
        IReadOnlyList<Func<int, bool>> subgroups,
        int threads = 1,
        CancellationToken cancellation = default
    )
    {
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
        var sums = new SubgroupSums[settings.Repeats][][];
        for (var repeat = 0; repeat < sums.Length; repeat++)
        {
            var folds = FoldRows.OfRepeat(rows.Arm, rows.Cluster, settings.Folds, settings.Seed, repeat);
            var seed = SplitSeed.OfRepeat(settings.Seed, repeat);
            var byFold = new SubgroupSums[settings.Folds][];
            Parallel.For(0, settings.Folds, parallel, fold => byFold[fold] = RunFold(folds, fold, seed, subgroups));
            sums[repeat] = byFold;
        }

        return [.. subgroups.Select((_, group) => SubgroupFit.Pool(grid, SumsOf(group)))];

        SubgroupSums[][] SumsOf(int group) =>
            Array.ConvertAll(sums, folds => Array.ConvertAll(folds, fold => fold[group]));
    }

    private SubgroupSums[] RunFold(byte[] folds, int fold, ulong seed, IReadOnlyList<Func<int, bool>> subgroups)
    {
        var steps = new FoldSteps(settings, SplitSeed.OfFold(seed, fold));
        var budget = FoldRows.Budget(rows.Count, rows.Terms);
        var outside = FoldRows.Training([folds], fold, budget, rows.Cluster is not null)[0];
        var training = rows.Take(outside);
        var treatment = steps.FitTreatment(training);
        var models = new Nuisances(treatment, steps.FitOutcome(training, Gather.Rows(y, outside), grid, treatment));

        var inside = Gather.Where(folds, (byte)fold);
        var members = subgroups.Select(holds => Gather.Where(inside.Length, place => holds(inside[place])));
        return steps.AddUp(rows.Take(inside), Gather.Rows(y, inside), grid, models, [.. members], Sensitivity);
    }
}
