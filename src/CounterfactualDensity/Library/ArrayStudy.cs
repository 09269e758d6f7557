using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using static System.FormattableString;

namespace CounterfactualDensity.Library;

/// <summary>A caller's arrays, checked and copied into the form that the learners take.</summary>
/// <param name="Labels">The treatment's values, rising. An arm is an index into them.</param>
internal sealed record ArrayStudy(RowSet Rows, double[] Y, int[] Labels)
{
    private const int MostArms = 20;
    private const int FewestRows = 10;
    private const int FewestClusters = 2;

    public static ArrayStudy Of(
        IReadOnlyList<IReadOnlyList<double>> covariates,
        IReadOnlyList<int> treatment,
        IReadOnlyList<double> outcome,
        FitOptions options
    )
    {
        CheckArguments(covariates, treatment, outcome, options);

        // Binning samples the first rows, so they must not be sorted. A row of no weight is not there at all.
        var kept = Gather.Where(treatment.Count, row => options.Weights is null || options.Weights[row] > 0);
        var order = Gather.Rows(kept, RowOrder.Shuffle(kept.Length, null));
        int[] labels = [.. order.Select(row => treatment[row]).Distinct().Order()];
        Require(
            labels.Length is >= 2 and <= MostArms,
            nameof(treatment),
            Invariant($"The treatment must have from 2 to {MostArms} values among rows with weight.")
        );

        var largestWeight = options.Weights?.Max() ?? 1;
        var clusterNumbers = new Dictionary<int, int>();
        var rows = new RowSet(
            [.. covariates.Select(column => Binning.OfNumbers(Array.ConvertAll(order, row => column[row])))],
            Array.ConvertAll(order, row => (byte)Array.BinarySearch(labels, treatment[row])),
            labels.Length,
            options.Weights is { } weights ? Array.ConvertAll(order, row => weights[row] / largestWeight) : null,
            options.Clusters is { } clusters ? Array.ConvertAll(order, row => NumberOf(clusters[row])) : null
        );
        var study = new ArrayStudy(rows, Array.ConvertAll(order, row => outcome[row]), labels);
        for (var arm = 0; arm < labels.Length; arm++)
            study.CheckArm(arm, Math.Max(FewestRows, options.Folds));
        return study;

        int NumberOf(int cluster) =>
            clusterNumbers.TryAdd(cluster, clusterNumbers.Count) ? clusterNumbers.Count - 1 : clusterNumbers[cluster];
    }

    private static void CheckArguments(
        IReadOnlyList<IReadOnlyList<double>> covariates,
        IReadOnlyList<int> treatment,
        IReadOnlyList<double> outcome,
        FitOptions options
    )
    {
        ArgumentNullException.ThrowIfNull(covariates);
        ArgumentNullException.ThrowIfNull(treatment);
        ArgumentNullException.ThrowIfNull(outcome);
        var rows = treatment.Count;
        Require(outcome.Count == rows, nameof(outcome), "The outcome needs one value for each row of the treatment.");
        Require(
            covariates.All(column => column?.Count == rows),
            nameof(covariates),
            "Give the covariates by column, each with one value for each row of the treatment."
        );
        Require(
            !covariates.Any(column => column.Any(double.IsInfinity)),
            nameof(covariates),
            "A covariate has an infinite value. Use NaN for one that is missing."
        );
        Require(
            (options.Weights?.Count ?? rows) == rows && (options.Clusters?.Count ?? rows) == rows,
            nameof(options),
            "Weights and Clusters need one value for each row."
        );
        Require(
            options.Weights?.All(weight => double.IsFinite(weight) && weight >= 0) ?? true,
            nameof(options),
            "Weights must be finite and not negative."
        );
        Require(options.Folds is >= 2 and <= 100, nameof(options), "Folds must be from 2 to 100.");
        Require(options.Level is > 0 and < 1, nameof(options), "Level must be between 0 and 1, such as 0.95.");
        Require(options.Threads >= 1, nameof(options), "Threads must be at least 1.");
    }

    private static void Require(bool holds, string argument, string message)
    {
        if (!holds)
            throw new ArgumentException(message, argument);
    }

    private void CheckArm(int arm, int fewestRows)
    {
        var observed = Gather.Where(Y.Length, row => Rows.Arm[row] == arm && !double.IsNaN(Y[row]));
        Require(
            observed.Length >= fewestRows,
            "outcome",
            Invariant($"Arm {Labels[arm]} needs at least {fewestRows} rows with an outcome.")
        );
        Require(
            Rows.Cluster is null || Gather.Rows(Rows.Cluster, observed).Distinct().Count() >= FewestClusters,
            "options",
            Invariant(
                $"Arm {Labels[arm]} needs outcomes from at least {FewestClusters} clusters, and many more for intervals that hold."
            )
        );
    }
}
