using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;
using CounterfactualDensity.Sensitivity;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>
/// One division of rows into folds (a repeat, or a half for nested selection), with each fold's treatment model.
/// </summary>
internal sealed class SampleSplit
{
    private readonly StudyDesign _design;
    private readonly ulong _seed;

    public SampleSplit(StudyDesign design, string name, ulong seed, StoredColumn folds)
    {
        _design = design;
        Name = name;
        _seed = seed;
        Folds = folds;
        Propensities =
        [
            .. Enumerable.Range(0, design.Study.Folds).Select(fold => new PropensityPlan(design, this, fold)),
        ];
    }

    public string Name { get; }

    public StoredColumn Folds { get; }

    /// <summary>By fold. All outcomes share them.</summary>
    public PropensityPlan[] Propensities { get; }

    public FoldSteps Steps(int fold) => new(_design.Settings, SplitSeed.OfFold(_seed, fold));

    public RowReader Training(ITaskContext context, int fold) => RowReader.Training(context, _design.Data, Folds, fold);

    public TreatmentModel ReadTreatmentModel(ITaskContext context, int fold) => Propensities[fold].Read(context);

    /// <summary>It reads the first fold's treatment model, and fits nothing.</summary>
    public PlannedTask PlanYardstick() =>
        new(
            Algorithm.Key(TaskKind.Sums, "yardstick", Propensities[0].Key),
            TaskKind.Sums,
            "sums, yardstick",
            [_design.PrepareKey, .. Propensities[0].Needs],
            context =>
            {
                var strongest = CovariateOdds.Strongest(ReadTreatmentModel(context, 0), Training(context, 0).RowSet());
                return Binary.Encode(writer => writer.WriteEach(strongest, found => found.Write(writer)));
            }
        );
}
