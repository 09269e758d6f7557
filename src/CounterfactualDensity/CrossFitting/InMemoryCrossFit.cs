using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.CrossFitting;

/// <summary>How nuisances are cross-fitted. The defaults are the study file's.</summary>
internal sealed record CrossFitSettings
{
    public int Folds { get; init; } = 5;

    public int Repeats { get; init; } = 1;

    public long Seed { get; init; } = 1;

    public double Clip { get; init; } = 0.01;

    /// <summary>For a trial, each arm's probability of assignment.</summary>
    public double[]? Known { get; init; }

    public LearnerSettings Learner { get; init; } = new(LearnerKind.BoostedForest, Boosting.Available());

    /// <summary>How many folds are fitted at once. The result does not depend on it.</summary>
    public int Threads { get; init; } = 1;
}

/// <summary>One subgroup's cross-fit, and the diagnostics of its first repeat.</summary>
internal sealed record SubgroupFit(CrossFit Fit, DiagnosticSums Diagnostics);

/// <summary>Shuffles, assigns folds, fits and sums as the task graph does, without a store.</summary>
internal static class InMemoryCrossFit
{
    /// <summary>The cross-fit of all rows.</summary>
    public static CrossFit Run(RowSet rows, double[] y, OutcomeGrid grid, CrossFitSettings? settings = null) =>
        Run(rows, y, grid, settings ?? new CrossFitSettings(), [Gather.All(rows.Count)])[0].Fit;

    /// <param name="rows">In any order; here a cluster's rows need not be adjacent.</param>
    /// <param name="y">NaN is missing.</param>
    /// <param name="subgroups">Each lists its rows.</param>
    public static SubgroupFit[] Run(
        RowSet rows,
        double[] y,
        OutcomeGrid grid,
        CrossFitSettings settings,
        IReadOnlyList<int[]> subgroups,
        CancellationToken cancellation = default
    )
    {
        var order = RowOrder.Shuffle(rows.Count, rows.Cluster);
        if (rows.Weight is { } weight)
            order = Array.FindAll(order, row => weight[row] > 0);
        var membership = subgroups
            .Select(members =>
            {
                var isMember = new bool[rows.Count];
                foreach (var row in members)
                    isMember[row] = true;
                return Gather.Rows(isMember, order);
            })
            .ToArray();
        rows = rows.Take(order);
        y = Gather.Rows(y, order);

        var sums = new SubgroupSums[settings.Repeats][][];
        for (var repeat = 0; repeat < sums.Length; repeat++)
        {
            var seed = SplitSeed.OfRepeat(settings.Seed, repeat);
            var folds = FoldAssignment.Assign(rows.Arm, rows.Cluster, settings.Folds, seed);
            var byFold = sums[repeat] = new SubgroupSums[settings.Folds][];
            Parallel.For(
                0,
                settings.Folds,
                new ParallelOptions { MaxDegreeOfParallelism = settings.Threads, CancellationToken = cancellation },
                fold =>
                    byFold[fold] = RunFold(
                        rows,
                        y,
                        grid,
                        settings,
                        membership,
                        folds,
                        fold,
                        SplitSeed.OfFold(seed, fold)
                    )
            );
        }

        return
        [
            .. subgroups.Select(
                (_, group) =>
                    new SubgroupFit(
                        new CrossFit(
                            grid,
                            Array.ConvertAll(sums, repeat => Array.ConvertAll(repeat, fold => fold[group].Influence))
                        ),
                        DiagnosticSums.Total(sums[0].Select(fold => fold[group].Diagnostics))
                    )
            ),
        ];
    }

    private static SubgroupSums[] RunFold(
        RowSet rows,
        double[] y,
        OutcomeGrid grid,
        CrossFitSettings settings,
        bool[][] membership,
        byte[] folds,
        int fold,
        ulong seed
    )
    {
        var outside = TrainingRows.Outside(folds, fold);
        var inside = Gather.Where(rows.Count, row => folds[row] == fold);
        var training = rows.Take(outside);
        var treatment = TreatmentModel.Fit(training, settings.Known, settings.Learner, seed);
        var outcome = OutcomeModel.Fit(training, Gather.Rows(y, outside), grid, treatment, settings.Learner, seed);
        var subgroups = Array.ConvertAll(membership, isMember =>
            Gather.Where(inside.Length, place => isMember[inside[place]])
        );
        return InfluencePass.Run(
            rows.Take(inside),
            Gather.Rows(y, inside),
            grid,
            treatment,
            outcome,
            settings.Clip,
            subgroups
        );
    }
}
