using CounterfactualDensity.Influence;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.CrossFitting;

/// <summary>
/// The three steps of one fold (Chernozhukov et al. 2018). A study runs each as a task, and
/// <see cref="InMemoryCrossFit"/> runs them one after another.
/// </summary>
/// <param name="Seed">From <see cref="SplitSeed.OfFold"/>.</param>
internal sealed record FoldSteps(CrossFitSettings Settings, ulong Seed)
{
    public TreatmentModel FitTreatment(RowSet training) =>
        TreatmentModel.Fit(training, Settings.Known, Settings.Learner, Seed);

    public OutcomeModel FitOutcome(RowSet training, double[] y, OutcomeGrid grid, TreatmentModel treatment) =>
        OutcomeModel.Fit(training, y, grid, treatment, Settings.Learner, Seed);

    /// <summary>The stages of <see cref="FitOutcome"/>, for a study that runs them as tasks of their own.</summary>
    public OutcomeFit OutcomeStages(RowSet training, double[] y, OutcomeGrid grid) =>
        new(training, y, grid, Settings.Learner, Seed);

    /// <summary>One of the models that <see cref="FitTreatment"/> joins, for the same purpose.</summary>
    public ProbabilityModel FitArm(RowSet training, int arm) =>
        TreatmentModel.FitArm(training, arm, Settings.Learner, Seed);

    /// <param name="subgroups">Each lists its places among the held-out rows, rising.</param>
    public SubgroupSums[] AddUp(
        RowSet heldOut,
        double[] y,
        OutcomeGrid grid,
        Nuisances models,
        IReadOnlyList<int[]> subgroups,
        SensitivityModel? sensitivity
    ) => InfluencePass.Run(heldOut, y, grid, models, Settings.Score, subgroups, sensitivity);
}
