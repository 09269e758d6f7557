using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using static System.FormattableString;

namespace CounterfactualDensity.Library;

/// <summary>A caller's arrays, checked and prepared by the steps that prepare a study's file.</summary>
internal sealed class ArrayStudy
{
    /// <summary>The most terms of a default model, which the grid's cells must resolve.</summary>
    public const int LargestModel = 15;

    private readonly AnalysedRows _analysed;
    private readonly FitOptions _options;
    private readonly TimeToEvent? _followUp;
    private readonly int _folds;

    /// <param name="categorical">The covariates whose values number their levels from 0.</param>
    /// <param name="followUp">Where the outcome is its times.</param>
    public ArrayStudy(
        IReadOnlyList<IReadOnlyList<double>> covariates,
        IReadOnlyList<int> treatment,
        IReadOnlyList<double> outcome,
        FitOptions options,
        IReadOnlyCollection<int>? categorical = null,
        TimeToEvent? followUp = null
    )
    {
        CheckArguments(covariates, treatment, outcome, options);
        if (followUp?.Fault(options) is { } fault)
            throw new ArgumentException(fault, nameof(outcome));

        _options = options;
        _followUp = followUp;
        _analysed = new AnalysedRows(
            [.. treatment.Select(level => (double)level)],
            options.Weights?.ToArray(),
            options.Clusters is { } clusters ? row => clusters[row] : null,
            options.Frequencies
        );
        Require(
            _analysed.HasUsableArms,
            nameof(treatment),
            Invariant($"The treatment must have from 2 to {CrossFitLimits.Arms} values among rows with weight.")
        );

        Labels = Array.ConvertAll(_analysed.Levels, level => (int)level);
        Question = new ArrayQuestion(options, Labels, _analysed.Arm);
        Y = InOrder(outcome);
        CheckArms();

        // A cluster stays in one fold, so further folds would be empty.
        _folds = Math.Min(options.Folds, _analysed.Cluster?.Max() + 1 ?? int.MaxValue);
        var binned = covariates.Select((column, index) => Bin(InOrder(column), categorical?.Contains(index) == true));
        Rows = new RowSet([.. binned], _analysed.Arm, Labels.Length, _analysed.Weight, _analysed.Cluster);
    }

    public RowSet Rows { get; }

    public ArrayQuestion Question { get; }

    /// <summary>The outcome of each of <see cref="Rows"/>.</summary>
    public double[] Y { get; }

    /// <summary>The treatment's values, rising. An arm is an index into them.</summary>
    public int[] Labels { get; }

    /// <summary>The cross-fit of all rows, then that of each subgroup.</summary>
    /// <param name="subgroups">Each says whether one of the caller's rows is in it.</param>
    public SubgroupFit[] CrossFit(IEnumerable<Func<int, bool>> subgroups, CancellationToken cancellation = default)
    {
        var (grid, values) = _followUp is null ? (ChooseGrid(), Y) : Coded(_followUp);
        var settings = new CrossFitSettings
        {
            Folds = _folds,
            Seed = _options.Seed,
            Score = new AipwScore(AipwScore.DefaultClip, scaleClip: true) { Population = Question.Population },
        };
        var shuffled = subgroups.Select(holds => (Func<int, bool>)(row => holds(_analysed.Source[row])));
        return new InMemoryCrossFit(Rows, values, grid, settings) { Sensitivity = Question.Sensitivity(grid) }.Run(
            [_ => true, .. shuffled],
            _options.Threads,
            cancellation
        );
    }

    /// <summary>The diagnostics of a cross-fit of these rows, and the checks of the covariates themselves.</summary>
    public Check[] Check(DiagnosticSums sums)
    {
        string[] names = [.. Rows.Covariates.Select((_, index) => Invariant($"covariates[{index}]"))];
        var copies = Rows.Covariates.Zip(names, new OutcomeCopy(Y, Rows.Cluster).Check);
        var terms = TermCount.Check(Rows.Terms, Y.Count(own => !double.IsNaN(own)));
        return [.. Checks.Of(sums, names), .. copies.Append(terms).OfType<Check>()];
    }

    private static BinnedColumn Bin(double[] values, bool isCategorical) =>
        isCategorical ? Binning.OfCategories(values, (int)values.Append(0).Max() + 1) : Binning.OfNumbers(values);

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
        Require(
            options.Frequencies is not { } frequencies || AnalysedRows.AreFrequencies(frequencies, rows),
            nameof(options),
            Invariant(
                $"Frequencies need a count of 0 or more for each row, and at most {AnalysedRows.MostPeople:N0} in all."
            )
        );
        Require(
            options.Folds is >= 2 and <= CrossFitLimits.Folds,
            nameof(options),
            Invariant($"Folds must be from 2 to {CrossFitLimits.Folds}.")
        );
        Require(options.Level is > 0 and < 1, nameof(options), "Level must be between 0 and 1, such as 0.95.");
        Require(options.Threads >= 1, nameof(options), "Threads must be at least 1.");
    }

    private static void Require(bool holds, string argument, string message)
    {
        if (!holds)
            throw new ArgumentException(message, argument);
    }

    private OutcomeGrid ChooseGrid() =>
        GridChoice.Choose(Y, _options.Range is null ? null : OutcomeTransform.None, _options.Range, null, LargestModel);

    private (OutcomeGrid, double[]) Coded(TimeToEvent followUp)
    {
        var causes = Array.ConvertAll(_analysed.Source, row =>
            (Cause)Math.Min(followUp.Status[row], (int)Cause.Competing)
        );
        Require(
            !EventTimes.IsBeyondFollowUp(Y, causes, followUp.Horizon),
            "outcome",
            "The Horizon lies beyond all follow-up."
        );
        var (grid, values) = EventTimes.Of(Y, causes, followUp.Horizon, followUp.RiskTimes, LargestModel);
        return (grid, values);
    }

    private double[] InOrder(IReadOnlyList<double> column) => Array.ConvertAll(_analysed.Source, row => column[row]);

    private void CheckArms()
    {
        const int Clusters = CrossFitLimits.FewestClustersInArm;
        var fewestRows = CrossFitLimits.FewestRowsInArm(_options.Folds);
        foreach (var (arm, label) in Labels.Index())
        {
            var observed = Gather.Where(Y.Length, row => _analysed.Arm[row] == arm && !double.IsNaN(Y[row]));
            Require(
                observed.Length >= fewestRows,
                "outcome",
                Invariant($"Arm {label} needs at least {fewestRows} rows with an outcome.")
            );
            Require(
                _analysed.Cluster is not { } cluster || _analysed.CountClusters(cluster).ByArm[arm] >= Clusters,
                "options",
                Invariant($"Arm {label} needs at least {Clusters} clusters, and many more for intervals that hold.")
            );
        }
    }
}
