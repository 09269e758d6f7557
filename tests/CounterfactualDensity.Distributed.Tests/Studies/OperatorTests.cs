using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Tests.Api;
using static System.FormattableString;

namespace CounterfactualDensity.Distributed.Tests.Studies;

public sealed class OperatorTests(HeldServices held) : IClassFixture<HeldServices>
{
    [SkippableFact]
    public async Task A_partial_run_gives_its_reason_everywhere_shows_its_study_and_can_be_run_again()
    {
        using var folder = new TempFolder();
        using var cluster = (await held.GetAsync()).NewCluster();
        cluster.StartWorker();
        await cluster.StartCoordinatorAsync();
        var rows = Enumerable.Range(0, 200).Select(row => Invariant($"{row % 2},{row % 7},{Math.Sin(row):F4},1\n"));
        folder.Write("cohort.csv", "a,x,y,flat\n" + string.Concat(rows));
        var study = folder.Write(
            "study.yaml",
            "{data: cohort.csv, treatment: a, outcomes: [y, flat], covariates: [x], folds: 2}"
        );

        var submitted = await cluster.RunAsync("submit", study, "--wait");

        var run = await cluster.Client.StatusAsync(submitted.Output.Trim(), default);
        Assert.Equal(3, submitted.ExitCode);
        Assert.StartsWith("1 analysis failed, whole or in part. flat, all: ", run.Reason);
        Assert.Contains(run.Reason!, (await cluster.RunAsync("status", run.Id)).Output);
        Assert.Contains(
            run.Reason!,
            (await cluster.RunAsync("status", "--state", "partial", "--owner", "api-key")).Output
        );
        Assert.Contains(
            "flat, all: ",
            (await cluster.CallAsync(TestCluster.Key, "GET", $"/dashboard/pages/runs/{run.Id}")).Body
        );
        Assert.Contains($"Run {run.Id} ended: Partial. {run.Reason}", cluster.Logs);

        var shown = await cluster.RunAsync("status", run.Id, "--study");
        await cluster.Client.SubmitAsync(new Submission(shown.Output, Id: run.Id), default);
        var again = await cluster.Client.StatusAsync(
            (await cluster.RunAsync("rerun", run.Id, "--wait")).Output.Trim(),
            default
        );
        Assert.NotEqual(run.Id, again.Id);
        Assert.Equal((run.Reason, 0), (again.Reason, again.Tasks.Sum(tally => tally.Computed)));
    }
}
