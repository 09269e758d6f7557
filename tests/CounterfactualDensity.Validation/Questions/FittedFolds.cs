using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Library;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Validation.Stress;

namespace CounterfactualDensity.Validation.Questions;

/// <summary>The default models of each fold. No population changes them, so one fit serves every question.</summary>
internal sealed class FittedFolds
{
    private readonly StressStudy _drawn;
    private readonly ArrayStudy _study;
    private readonly (int[] HeldOut, Nuisances Models)[] _folds;

    public FittedFolds(StressStudy drawn, long seed)
    {
        var options = new FitOptions { Clusters = drawn.Cluster, Weights = drawn.Weight };
        _drawn = drawn;
        _study = new ArrayStudy(drawn.Covariates, drawn.Arm, drawn.Y, options);
        Grid = GridChoice.Choose(_study.Y, null, null, null, ArrayStudy.LargestModel);

        var settings = new CrossFitSettings();
        var folds = FoldRows.OfRepeat(_study.Rows.Arm, _study.Rows.Cluster, settings.Folds, seed, 0);
        _folds = Array.ConvertAll(Gather.All(settings.Folds), Fit);

        (int[], Nuisances) Fit(int fold)
        {
            var steps = new FoldSteps(settings, SplitSeed.OfFold(SplitSeed.OfRepeat(seed, 0), fold));
            var budget = FoldRows.Budget(folds.Length, _study.Rows.Terms);
            var outside = FoldRows.Training([folds], fold, budget, drawn.Cluster is not null)[0];
            var training = _study.Rows.Take(outside);
            var treatment = steps.FitTreatment(training);
            var outcome = steps.FitOutcome(training, Gather.Rows(_study.Y, outside), Grid, treatment);
            return (Gather.Where(folds, (byte)fold), new Nuisances(treatment, outcome));
        }
    }

    public OutcomeGrid Grid { get; }

    /// <summary>As a study defines it.</summary>
    public Population PopulationOf(TargetPopulation kind) =>
        new(kind, TruePopulations.Treated, _drawn.Arm.Count(arm => arm == TruePopulations.Treated));

    public SubgroupFit Pass(Population population, SensitivityModel? sensitivity = null)
    {
        var score = new AipwScore(AipwScore.DefaultClip, scaleClip: true) { Population = population };
        var sums = Array.ConvertAll(_folds, fold =>
        {
            var rows = _study.Rows.Take(fold.HeldOut);
            var y = Gather.Rows(_study.Y, fold.HeldOut);
            return InfluencePass.Run(rows, y, Grid, fold.Models, score, [Gather.All(rows.Count)], sensitivity)[0];
        });
        return SubgroupFit.Pool(Grid, [sums]);
    }

    public Check[] Checks(SubgroupFit fitted) => _study.Check(fitted.Diagnostics);

    /// <summary>The fitted propensities of new people, shared out among the folds: [person][arm].</summary>
    public double[][] Chances(double[][] people)
    {
        var arms = _study.Rows.Arms;
        BinnedColumn[] columns = [.. _drawn.Covariates.Select(Binned)];
        var rows = new RowSet(columns, new byte[people.Length], arms, null, null);
        return [.. _folds.Index().SelectMany(fold => Predict(fold.Index, fold.Item.Models.Treatment))];

        BinnedColumn Binned(double[] seen, int covariate)
        {
            var edges = Binning.EdgesOf(seen);
            var codes = Array.ConvertAll(people, x => edges.CodeOf(x[covariate]));
            return BinnedColumn.Of(codes, _study.Rows.Covariates[covariate].Bins);
        }

        IEnumerable<double[]> Predict(int fold, TreatmentModel model)
        {
            var own = rows.Slice((fold * rows.Count / _folds.Length)..((fold + 1) * rows.Count / _folds.Length));
            var byArm = model.Predict(own);
            return Enumerable.Range(0, own.Count).Select(row => Array.ConvertAll(byArm, arm => arm[row]));
        }
    }
}
