using System.Globalization;
using System.Runtime.CompilerServices;
using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Tests.Running;

public sealed class ReconcilerTests : IDisposable
{
    private static readonly string[] Expected = ["10", "11", "12", "11", "12", "13"];

    private readonly TempFolder _folder = new();
    private readonly FolderStore _store;

    public ReconcilerTests()
    {
        _store = new FolderStore(_folder["store"]);
        _folder.Write("data", "\n");
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Each_task_runs_once_and_a_larger_plan_computes_only_what_is_new()
    {
        var first = Run(new ToyPlan(2, 3));
        Assert.Equal(Expected, first.Values);
        Assert.Equal(9, first.Computed.Count);

        var larger = new ToyPlan(2, 4);
        var tallies = larger.Run(new HashedData(_folder["data"]), _store).Record.Tasks;
        Assert.Equal(["cheap 0.3", "cheap 1.3"], larger.Computed.Order());
        Assert.Equal((2, 9), (tallies.Sum(tally => tally.Computed), tallies.Sum(tally => tally.Reused)));
        Assert.Empty(_store.List(RunLease.LocalFolder));
    }

    [Theory]
    [InlineData("prepare", "prepare")]
    [InlineData("bundle 1", "cheap 1.0,cheap 1.1,cheap 1.2")]
    [InlineData("bundle 1,sums 1", "cheap 1.0,cheap 1.1,cheap 1.2,sums 1")]
    [InlineData("bundle 1,sums 1,column", "cheap 1.0,cheap 1.1,cheap 1.2,prepare,sums 1")]
    public void A_damaged_artifact_is_recomputed_and_no_other(string damaged, string recomputed)
    {
        Run(new ToyPlan(2, 3));
        Array.ForEach(damaged.Split(','), Damage);

        // With more threads, a slow reader of the damage may delete the repair, which is then made twice.
        var again = Run(new ToyPlan(2, 3), threads: 1);
        Assert.Equal(Expected, again.Values);
        Assert.Equal(recomputed.Split(','), again.Computed.Order());
    }

    [Fact]
    public void A_bundle_that_is_damaged_during_the_run_is_recomputed_for_the_results()
    {
        var plan = Run(new ToyPlan(2, 3) { After = name => DamageIf(name == "sums 1", "bundle 0") }, threads: 1);
        Assert.Equal(Expected, plan.Values);
        Assert.Equal(9 + 3, plan.Computed.Count);
    }

    [Fact]
    public void A_store_that_keeps_damaging_an_artifact_fails_what_needs_it()
    {
        var plan = new ToyPlan(1, 1);
        var (reconciler, context) = Start(plan);
        Drive(reconciler, batch =>
        {
            context.Execute(batch.Tasks).ForEach(reconciler.Record);
            DamageIf(batch.Tasks[0].Name == "sums 0", "sums 0");
        });

        Assert.Contains("was found damaged after each of 5 repairs", Assert.Single(plan.Values));
    }

    [Fact]
    public void A_failure_reaches_only_what_needs_it_and_is_not_kept()
    {
        var plan = Run(
            new ToyPlan(3, 2)
            {
                After = name => _ = name is "sums 0" or "cheap 1.0" ? throw new ArithmeticException("Singular.") : 0,
            }
        );
        Assert.Equal(
            ["sums 0 failed: Singular.", "sums 0 failed: Singular.", "cheap 1.0 failed: Singular.", "12", "12", "13"],
            plan.Values
        );
        Assert.Equal(["cheap 0.0", "cheap 0.1", "cheap 1.0", "sums 0"], Run(new ToyPlan(3, 2)).Computed.Order());
    }

    [Fact]
    public void A_failed_task_logs_its_stack_once_and_no_value_that_the_runtime_quotes()
    {
        var logged = new List<string>();
        var plan = new ToyPlan(1, 3) { After = ParseWeightInCheapTasks };

        plan.Run(new HashedData(_folder["data"]), _store, threads: 1, logged.Add);

        var entry = Assert.Single(logged);
        Assert.StartsWith("cheap 0.0 threw System.FormatException\n   at ", entry);
        Assert.Contains(nameof(ParseWeightInCheapTasks), entry);
        Assert.DoesNotContain("81 kg", entry);
        Assert.Equal("cheap 0.2 failed: cfdensity met an unexpected FormatException.", plan.Values[2]);
    }

    [Fact]
    public void Bad_input_fails_prepare_before_it_is_thrown()
    {
        var plan = new ToyPlan(1, 1) { After = _ => throw new InputException("There is no column y.") };
        var (reconciler, context) = Start(plan);
        reconciler.Advance(1, default);
        var outcome = Assert.Single(context.Execute(reconciler.Take(1)!.Tasks));

        Assert.Equal("There is no column y.", Assert.Throws<InputException>(() => reconciler.Record(outcome)).Message);

        Assert.Equal(new KindProgress(TaskKind.Prepare, 0, 1, 1), Assert.Single(reconciler.Progress.Kinds));
        Assert.Null(outcome.Trace);
    }

    [Theory]
    [InlineData(false, false, 1)]
    [InlineData(true, false, 2)]
    [InlineData(true, true, 1)]
    public void Data_is_hashed_again_only_if_it_could_change_unseen(bool isJustWritten, bool isPrivate, int expected)
    {
        var path = _folder["data"];
        File.SetLastWriteTimeUtc(path, isJustWritten ? DateTime.UtcNow.AddSeconds(1.5) : DateTime.UtcNow.AddDays(-1));
        var hashed = 0;
        string CountedHash(string file)
        {
            hashed++;
            return DataFile.Hash(file);
        }

        new ToyPlan(1, 1).Run(new HashedData(path, isPrivate, CountedHash), _store);

        Assert.Equal(expected, hashed);
    }

    [Fact]
    public void Attempts_that_are_lost_repeated_or_late_change_nothing()
    {
        foreach (var seed in Enumerable.Range(0, 25))
        {
            foreach (var item in _store.List(ArtifactStore.Folder).ToList())
                _store.Delete(item.Name);
            var plan = new ToyPlan(2, 3);
            var random = new Random(seed);
            var late = new List<TaskOutcome>();
            var (reconciler, context) = Start(plan);
            Drive(reconciler, batch =>
            {
                if (random.Next(3) > 0)
                    late.AddRange(context.Execute(batch.Tasks));
                foreach (var task in batch.Tasks)
                    reconciler.Return(task.Key);
                foreach (var outcome in late)
                {
                    if (random.Next(2) == 0)
                        reconciler.Record(outcome);
                }
            });

            Assert.Equal(Expected, plan.Values);
            Assert.Equal((9, 9), (reconciler.Progress.Done, reconciler.Tallies.Sum(tally => tally.Computed)));
        }
    }

    [Fact]
    public void A_batch_keeps_to_one_bundle_and_leaves_work_for_other_slots()
    {
        var (reconciler, context) = Start(new ToyPlan(3, 40));
        TaskBatch Take(int slots) => reconciler.Take(slots, goesAlone: task => task.Name == "cheap 2.0")!;
        reconciler.Advance(1, default);
        context.Execute(Take(1).Tasks).ForEach(reconciler.Record);
        reconciler.Advance(1, default);
        foreach (var sums in new[] { Take(1), Take(1), Take(1) })
            reconciler.Record(Assert.Single(context.Execute(sums.Tasks)));

        Assert.Equal([40, 10, 30, 1], new[] { Take(1), Take(4), Take(1), Take(1) }.Select(batch => batch.Tasks.Count));
    }

    [Fact]
    public void A_batch_that_shares_a_pass_is_never_divided()
    {
        var (reconciler, context) = Start(new ToyPlan(1, 90, sharesPass: true));
        var sizes = new List<int>();
        while (reconciler.Advance(1, default) is null)
        {
            var batch = reconciler.Take(slots: 100)!;
            sizes.Add(batch.Tasks.Count);
            context.Execute(batch.Tasks).ForEach(reconciler.Record);
        }

        Assert.Equal([1, 1, 90], sizes);
    }

    [Theory]
    [InlineData(true, "\n\n")]
    [InlineData(true, "A")]
    [InlineData(false, "A")]
    public void Data_that_changes_while_it_is_read_stops_the_run_and_is_not_stored(bool isOld, string changed)
    {
        var path = _folder["data"];
        File.SetLastWriteTimeUtc(path, isOld ? DateTime.UtcNow.AddDays(-1) : DateTime.UtcNow.AddSeconds(1.5));
        var written = File.GetLastWriteTimeUtc(path);
        var plan = new ToyPlan(1, 1)
        {
            After = _ =>
            {
                File.WriteAllText(path, changed);
                // A second write within one tick of the file system's clock.
                if (!isOld)
                    File.SetLastWriteTimeUtc(path, written);
            },
        };

        Assert.Contains("changed while it was being read", Assert.Throws<RunFailedException>(() => Run(plan)).Message);
        Assert.False(new ArtifactStore(_store).Exists(plan.Prepare.Key));
    }

    [Fact]
    public void Pruning_at_any_step_of_a_run_takes_nothing_that_it_needs()
    {
        Run(new ToyPlan(4, 1));
        var plan = Run(
            new ToyPlan(2, 3) { After = _ => Pruning.Run(_store, TimeSpan.Zero, DateTimeOffset.UtcNow.AddSeconds(1)) },
            threads: 1
        );

        Assert.Equal(Expected, plan.Values);
        Assert.Equal(["cheap 0.1", "cheap 0.2", "cheap 1.1", "cheap 1.2"], plan.Computed.Order());
        Assert.False(new ArtifactStore(_store).Exists(ContentKey.Of("sums 3")));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void ParseWeightInCheapTasks(string task)
    {
        if (task.StartsWith("cheap", StringComparison.Ordinal))
            Assert.Equal(81, int.Parse("81 kg", CultureInfo.InvariantCulture));
    }

    private static void Drive(Reconciler reconciler, Action<TaskBatch> carryOut)
    {
        while (reconciler.Advance(1, default) is null)
            carryOut(reconciler.Take(1)!);
    }

    private ToyPlan Run(ToyPlan plan, int threads = 2)
    {
        plan.Run(new HashedData(_folder["data"]), _store, threads);
        return plan;
    }

    private (Reconciler, TaskContext) Start(ToyPlan plan)
    {
        var context = new TaskContext(
            new ArtifactStore(_store),
            new ValueCache(),
            () => _folder["data"],
            CancellationToken.None
        );
        return (
            new Reconciler(plan, ToyPlan.Request, context, new RunLease(_store, "leases/local/run", "hash")),
            context
        );
    }

    private void DamageIf(bool condition, string name)
    {
        if (condition)
            Damage(name);
    }

    private void Damage(string name)
    {
        var item = ArtifactStore.NameOf(ContentKey.Of(name));
        _store.Write(item, _store.Read(item)!.Bytes[..^1]);
    }
}
