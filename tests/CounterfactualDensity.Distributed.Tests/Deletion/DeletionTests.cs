using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Distributed.Deletion;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tests.Storage;
using static CounterfactualDensity.ClusterSupport.TestKeys;

namespace CounterfactualDensity.Distributed.Tests.Deletion;

public sealed class DeletionTests : IDisposable
{
    private readonly StoreRig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void An_upload_takes_its_runs_and_every_artifact_that_no_other_data_accounts_for()
    {
        _rig.Finish(_rig.Start(Outsider, _rig.Upload(Outsider, "other")), "theirs", "shared");
        _rig.Get<RunCatalog>().All();
        var before = _rig.Contents();
        var hash = _rig.Upload(Writer, "cohort");
        var run = _rig.Finish(_rig.Start(Writer, hash), "ours", "shared");
        _rig.Store.Write(ArtifactStore.NameOf(ContentKey.Of("a column of a reading that failed")), [1]);
        _rig.Store.Write("results/deleted-earlier/estimates.csv", [1]);

        Assert.Equal([run.Id], Delete(hash, Writer)!.Runs);

        Assert.Equal(before, _rig.Contents());
        Assert.Null(Delete(hash, Writer));
    }

    [Fact]
    public void Bytes_that_two_teams_sent_go_with_the_last_of_them()
    {
        var hash = _rig.Upload(Writer, "cohort");
        _rig.Upload(Outsider, "cohort");
        _rig.Finish(_rig.Start(Writer, hash), "artifact");
        var theirs = _rig.Finish(_rig.Start(Outsider, hash), "artifact");

        Delete(hash, Writer);

        Assert.Throws<InputException>(() => _rig.Start(Writer, hash));
        Assert.Equal([theirs.Id], Assert.Single(_rig.Get<UploadList>().SeenBy(Admin)).Runs);
        Assert.True(_rig.Get<UploadOwners>().MayUse(hash, Outsider.Team) && _rig.HasArtifact("artifact"));
        Delete(hash, Outsider);
        Assert.Empty(_rig.Contents());
    }

    [Fact]
    public void An_upload_without_a_record_stays_the_default_teams_when_another_sends_the_same_bytes()
    {
        var hash = _rig.Upload(Writer, "cohort");
        _rig.Store.Delete($"owners/{hash}/{Writer.Team}");
        _rig.Store.Delete("marks/first-owner");

        _rig.Upload(Outsider, "cohort");
        Delete(hash, Outsider);

        Assert.Equal(Caller.DefaultTeam, Assert.Single(_rig.Get<UploadList>().SeenBy(Admin)).Team);
        Assert.True(_rig.Get<UploadOwners>().MayUse(hash, Caller.DefaultTeam));
    }

    [Fact]
    public void Data_that_lands_after_its_own_deletion_is_no_teams_and_an_admin_can_delete_it()
    {
        _rig.Store.Before = (call, name) =>
        {
            if (call != StoreCall.Write || !name.StartsWith("uploads/", StringComparison.Ordinal))
                return;
            _rig.Store.Before = null;
            Delete(StoreName.Leaf(name), Writer);
            // File times are coarse.
            Thread.Sleep(50);
        };

        var hash = _rig.Upload(Writer, "cohort");

        Assert.False(_rig.Get<UploadOwners>().MayUse(hash, Caller.DefaultTeam));
        Assert.Equal(UploadOwners.NoTeam, Assert.Single(_rig.Get<UploadList>().SeenBy(Admin)).Team);
        Delete(hash, Admin);
        Assert.Empty(_rig.Contents());
    }

    [Fact]
    public void The_list_of_a_folders_parts_does_not_pass_for_the_folder()
    {
        using var folder = new TempFolder();
        var listing = $"{DataFile.Hash(folder.Write("part-0.parquet", "rows"))} part-0.parquet\n";
        using var other = new TempFolder();
        Assert.Equal(DataFile.Hash(folder.Root), DataFile.Hash(other.Write("listing", listing)));

        Assert.IsType<InputException>(Record.Exception(() => _rig.Upload(Outsider, listing))!.GetBaseException());
        Assert.Empty(_rig.Contents());
    }

    [Fact]
    public void What_a_killed_process_and_a_half_removed_schedule_left_goes_with_the_upload()
    {
        var hash = _rig.Upload(Writer, "cohort");
        _rig.Finish(_rig.Start(Writer, hash, id: "scheduled-0123456789ab-1"));
        _rig.Store.Write("schedules/history/0123456789ab/1.results", [1]);
        _rig.Store.Write("staging/half-written", [1]);
        _rig.Clock.Advance(TimeSpan.FromMinutes(10));

        Delete(hash, Writer);

        Assert.Empty(_rig.Contents());
    }

    [Fact]
    public void A_write_that_outlasts_its_runs_cancellation_is_taken_back()
    {
        using var cancellation = new CancellationTokenSource();
        _rig.Store.Before = (call, _) =>
        {
            if (call != StoreCall.Write)
                return;
            cancellation.Cancel();
            Thread.Sleep(TaskContext.SlowWrite * 1.1);
        };
        var context = new TaskContext(new ArtifactStore(_rig.Store), new ValueCache(), null, cancellation.Token);

        Assert.Throws<OperationCanceledException>(() => context.Write(ContentKey.Of("late"), new byte[1]));
        Assert.False(_rig.HasArtifact("late"));
    }

    [Fact]
    public void An_upload_that_retention_cannot_delete_holds_up_no_other()
    {
        var locked = _rig.Upload(Writer, "locked");
        _rig.Upload(Outsider, "other");
        _rig.Clock.Advance(TimeSpan.FromDays(2));
        _rig.Store.Before = (call, name) =>
        {
            if (call == StoreCall.Delete && name == $"uploads/{locked}")
                throw new IOException("It is immutable.");
        };

        Assert.Throws<IOException>(_rig.Get<Retention>(TimeSpan.FromDays(1)).Enforce);
        Assert.Equal(locked, Assert.Single(_rig.Get<UploadList>().SeenBy(Admin)).Hash);
    }

    [Fact]
    public void A_live_run_protects_itself_and_its_data_but_not_other_data()
    {
        var hash = _rig.Upload(Writer, "cohort");
        _rig.Finish(_rig.Start(Writer, hash), "artifact");
        var live = _rig.Start(Writer, hash);
        _rig.Get<RunCatalog>().All();
        var before = _rig.Contents();

        Assert.Contains(live.Id, Assert.Throws<ConflictException>(() => Delete(hash, Writer)).Message);
        Assert.Throws<ConflictException>(() => _rig.Get<RunDeletion>().Delete(live));
        Assert.NotNull(Delete(_rig.Upload(Writer, "other"), Writer));

        Assert.Equal(before, _rig.Contents());
    }

    [Fact]
    public void A_submission_at_any_step_of_a_deletion_either_stops_it_or_is_refused()
    {
        var outcomes = new HashSet<bool>();
        for (var step = 1; ; step++)
        {
            using var rig = new StoreRig();
            var hash = rig.Upload(Writer, "cohort");
            rig.Finish(rig.Start(Writer, hash), "artifact");
            var calls = 0;
            var isStarted = false;
            rig.Store.Before = (_, _) =>
            {
                if (Interlocked.Increment(ref calls) == step)
                    isStarted = Record.Exception(() => rig.Start(Writer, hash)) is null;
            };

            var refusal = Record.Exception(() => rig.Get<UploadDeletion>().Delete(hash, Writer.Sees));

            if (calls < step)
                break;
            outcomes.Add(isStarted);
            Assert.Equal(isStarted ? typeof(ConflictException) : null, refusal?.GetType());
            Assert.Equal(isStarted, rig.Get<UploadOwners>().MayUse(hash, Writer.Team));
        }

        Assert.Equal(2, outcomes.Count);
    }

    [Fact]
    public void A_deletion_between_a_submissions_look_and_its_start_cancels_the_run()
    {
        var hash = _rig.Upload(Writer, "cohort");
        _rig.Store.Before = (call, name) =>
        {
            if (call != StoreCall.Write || !name.StartsWith("requests/", StringComparison.Ordinal))
                return;
            _rig.Store.Before = null;
            Delete(hash, Writer);
        };

        Assert.Throws<InputException>(() => _rig.Start(Writer, hash));
        Assert.Empty(_rig.Get<RunBook>().LiveIds());
    }

    [Theory]
    [InlineData("artifacts/")]
    [InlineData("results/")]
    [InlineData("uploads/")]
    [InlineData("runs/")]
    public void A_deletion_that_the_store_refuses_names_what_is_left_and_can_be_repeated(string locked)
    {
        var hash = _rig.Upload(Writer, "cohort");
        _rig.Finish(_rig.Start(Writer, hash), "artifact");
        _rig.Store.Before = (call, name) =>
        {
            if (call == StoreCall.Delete && name.StartsWith(locked, StringComparison.Ordinal))
                throw new IOException("It is immutable.");
        };

        Assert.Contains(locked, Assert.Throws<IOException>(() => Delete(hash, Writer)).Message);
        Assert.True(Assert.Single(_rig.Get<UploadList>().SeenBy(Writer)).IsBeingDeleted);
        Assert.Throws<InputException>(() => _rig.Start(Writer, hash));

        _rig.Store.Before = null;
        Delete(hash, Writer);
        Assert.Empty(_rig.Contents());
    }

    [Fact]
    public void Retention_takes_old_runs_then_their_data_and_nothing_younger_or_live()
    {
        var retention = _rig.Get<Retention>(TimeSpan.FromDays(90));
        var spent = _rig.Upload(Writer, "spent");
        var reused = _rig.Upload(Writer, "reused");
        var waiting = _rig.Start(Outsider, _rig.Upload(Outsider, "waiting"));
        _rig.Finish(_rig.Start(Writer, spent), "of spent");
        _rig.Finish(_rig.Start(Writer, reused), "of reused");
        _rig.Clock.Advance(TimeSpan.FromDays(89));
        var young = _rig.Finish(_rig.Start(Writer, reused), "of reused");
        _rig.Upload(Writer, "new");
        retention.Enforce();
        Assert.Equal(4, _rig.Get<RunCatalog>().All().Count);

        _rig.Clock.Advance(TimeSpan.FromDays(2));
        retention.Enforce();

        Assert.Equal([young.Id, waiting.Id], _rig.Get<RunCatalog>().All().Select(run => run.Id));
        Assert.Equal(
            ["new", "reused", "waiting"],
            _rig.Get<UploadList>().SeenBy(Admin).Select(upload => upload.Source).Order()
        );
        Assert.Equal((false, true), (_rig.HasArtifact("of spent"), _rig.HasArtifact("of reused")));
    }

    [Fact]
    public void Pruned_data_stays_listed_while_its_artifacts_do_and_its_runs_can_still_be_deleted_with_it()
    {
        var hash = _rig.Upload(Writer, "cohort");
        _rig.Finish(_rig.Start(Writer, hash), "artifact");
        _rig.Store.Delete($"uploads/{hash}");
        Assert.Null(Assert.Single(_rig.Get<UploadList>().SeenBy(Writer)).Bytes);

        Pruning.Run(_rig.Store, TimeSpan.Zero, DateTimeOffset.UtcNow.AddMinutes(1));

        Assert.Empty(_rig.Get<UploadList>().SeenBy(Writer));
        Assert.Single(Delete(hash, Writer)!.Runs);
        Assert.Empty(_rig.Contents());
    }

    [Theory]
    [InlineData(0, 10, true)]
    [InlineData(10, 10, false)]
    [InlineData(20, 20, false)]
    public void No_run_starts_below_the_operators_floor(int asked, int used, bool warns)
    {
        using var rig = new StoreRig(floor: 10);

        var run = rig.Start(Admin, rig.Upload(Admin, "cohort"), $"minimum_cell: {asked}\n");

        Assert.Equal(used, rig.Get<RunBook>().Request(run.Id)!.ToRequest().Study.MinimumCell);
        Assert.Equal(warns, run.Warning?.Contains("from 0 to 10") == true);
    }

    private DeletedUpload? Delete(string hash, Caller caller) => _rig.Get<UploadDeletion>().Delete(hash, caller.Sees);
}
