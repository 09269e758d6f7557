using CounterfactualDensity.Pipeline.Planning;

namespace CounterfactualDensity.Pipeline.Running;

/// <summary>
/// A study's seconds on one core of the benchmark's machine, with the default learner. Each constant is fitted to a
/// few of the benchmark's runs, and docs/performance.md says how well.
/// </summary>
internal static class TimeModel
{
    private const double Start = 0.5;

    /// <summary>For each row and column of the study.</summary>
    private const double Splitting = 0.024e-6;

    /// <summary>For each of those cells that is not at its column's commonest value.</summary>
    private const double Binning = 0.11e-6;

    private const int MostReadingThreads = 3;

    /// <summary>For each training row and covariate that is not at its commonest value, with two arms.</summary>
    private const double Fitting = 0.33e-6;

    /// <summary>For each model, as so many training rows.</summary>
    private const double RowsInAnyFit = 17_000;

    /// <summary>For each row, pass and arm.</summary>
    private const double Scoring = 6.2e-6;

    /// <summary>For each byte of the sums of a subgroup, and each of its rows.</summary>
    private const double Summing = 0.6e-11;

    /// <summary>For each arm of an analysis, with the files that report it.</summary>
    private const double Analysing = 0.019;

    public static double Seconds(StudyDesign design, IReadOnlyList<OutcomePlan> outcomes, int threads)
    {
        var data = design.Data;
        var arms = data.Arms.Length;
        var ofRow = Splitting * data.Record.Columns.Count + Binning * (Sizes.Width(data) + 1 + outcomes.Count);
        var reading = Start + ofRow * data.Record.Rows / Math.Min(threads, MostReadingThreads);

        // The two halves of nested selection cost about as much as one more repeat.
        var splits = design.Study.Repeats + (data.Halves.Length > 0 ? 1 : 0);
        var treatmentModels = design.Settings.Known is null ? 1 : 0;
        var fit = Fitting * (Sizes.TrainingRows(design) + RowsInAnyFit) * (Sizes.Width(data) + 1);
        var fitting = splits * design.Study.Folds * (treatmentModels + outcomes.Count * arms / 2.0) * fit;

        // A cluster adds to the sums once, however many rows it has.
        var summed = data.Cluster is null ? design.Subgroups.Sum(subgroup => (double)subgroup.Rows) : 0;
        var scoring = outcomes.Sum(outcome =>
            Scoring * data.Rows * outcome.Passes * arms + Summing * outcome.Sums!.Layout.PartBytes * summed
        );
        var analysing = Analysing * outcomes.SelectMany(outcome => outcome.Analyses).Sum(own => own.Arms.Length);
        var usefulThreads = Math.Clamp(splits * design.Study.Folds * outcomes.Count, 1, threads);
        return reading + (fitting + splits * scoring + analysing) / usefulThreads;
    }
}
