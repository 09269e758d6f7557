using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>Every task of a study, which is known once its data is prepared.</summary>
/// <param name="All">Each key once, and after all that it needs.</param>
internal sealed record StudyTasks(StudyDesign Design, PlannedTask[] All)
{
    /// <param name="analysing">Gives the tasks that make an outcome's results from its sums.</param>
    public static StudyTasks Of(
        RunRequest request,
        PlannedTask prepare,
        PreparedData data,
        SumsLimits limits,
        Func<OutcomePlan, IEnumerable<PlannedTask>> analysing
    )
    {
        var study = request.Study;
        var design = new StudyDesign(request, prepare.Key, data) { SumsLimits = limits };
        CheckTaskCount(design);
        SampleSplit Repeat(StoredColumn folds, int repeat) =>
            new(design, $"repeat {repeat + 1}", SplitSeed.OfRepeat(study.Seed, repeat), folds);
        SampleSplit Half(StoredColumn folds, int half) =>
            new(design, $"half {half + 1}", SplitSeed.OfHalf(study.Seed, half), folds);
        var repeats = data.Repeats.Select(Repeat).ToArray();
        var halves = data.Halves.Select(Half).ToArray();
        var outcomes = design
            .Data.Outcomes.Zip(study.Outcomes, (outcome, spec) =>
                new OutcomePlan(design, repeats, halves, outcome, spec)
            )
            .ToArray();
        var columns = data.StoredColumns().SelectMany(column => column.Shards).Distinct();
        var tasks = repeats
            .Concat(halves)
            .SelectMany(split => split.Propensities)
            .SelectMany(propensity => propensity.Tasks)
            .Concat(outcomes.SelectMany(outcome => outcome.Tasks().Concat(analysing(outcome))))
            .Prepend(prepare with { Parts = [.. columns] });
        // Two columns with the same values make the same tasks.
        return new StudyTasks(design, [.. tasks.DistinctBy(task => task.Key)]);
    }

    // Counted before any is made, so that an absurd study is refused at once.
    private static void CheckTaskCount(StudyDesign design)
    {
        var study = design.Study;
        var data = design.Data;
        var folds = (long)(data.Repeats.Length + data.Halves.Length) * study.Folds;
        var perAnalysis = (long)data.Arms.Length * study.Models.Count + (data.Arms.Length - 1) * study.Distances.Count;
        var propensities = folds * (design.SplitsFits && data.Arms.Length > 2 ? data.Arms.Length : 1);
        var perFold = (design.SplitsFits ? 2 : 1) + data.Shards;
        var tasks = 1 + propensities + data.Outcomes.Length * (folds * perFold + design.Subgroups.Length * perAnalysis);
        if (tasks > StudyLimits.Tasks)
        {
            throw new InputException(
                $"With each candidate model as one, the study makes up to {tasks} tasks, "
                    + $"and the limit is {StudyLimits.Tasks}. "
                    + "Split its outcomes or subgroups over several studies, or try fewer models."
            );
        }
    }
}
