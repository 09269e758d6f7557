using CounterfactualDensity.Data;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.StudyFiles;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

/// <summary>Runs study files against one folder store.</summary>
public abstract class Workbench : IDisposable
{
    private static readonly string[] Defaults = ["treatment: a", "outcomes: [y]", "covariates: [x1, x2]"];

    private protected TempFolder Folder { get; } = new();

    private protected int ShardRows { get; set; } = StudyPlan.DefaultShardRows;

    private protected SumsLimits SumsLimits { get; set; } = new();

    /// <summary>Stands between the plan and the runner, to make tasks fail.</summary>
    private protected Func<IRunPlan, IRunPlan> Wrap { get; set; } = plan => plan;

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Within three standard errors, which themselves are small enough for that to mean something.</summary>
    private protected static void AssertNear(double truth, EstimateRow row, double largestError = 0.25)
    {
        Assert.InRange(row.Se!.Value, double.Epsilon, largestError);
        Assert.InRange(row.Estimate!.Value, truth - 3 * row.Se.Value, truth + 3 * row.Se.Value);
    }

    private protected StudyResults Run(Patients patients, params string[] keys) => Outcome(patients, keys).Results;

    private protected RunOutcome Outcome(Patients patients, params string[] keys) =>
        RunFile(Folder.Write("data.csv", patients.Csv()), keys);

    private protected string Refusal(Patients patients, params string[] keys) =>
        Assert.Throws<InputException>(() => Run(patients, keys)).Message;

    /// <param name="keys">Lines of the study file. They replace the defaults of the same key.</param>
    private protected RunOutcome RunFile(string path, params string[] keys)
    {
        var lines = keys.Concat(Defaults).Append($"data: '{path}'").DistinctBy(line => line.Split(':')[0]);
        var study = StudyFile.Parse(string.Join('\n', lines), "study.yaml");
        var data = new HashedData(path);
        var request = new RunRequest(study, data.Hash, study.Boosting ?? Boosting.Available());
        return LocalRunner.Run(
            Wrap(new StudyPlan(request, ShardRows) { SumsLimits = SumsLimits }),
            request,
            data,
            new FolderStore(Folder["store"]),
            2,
            null,
            CancellationToken.None
        );
    }
}
