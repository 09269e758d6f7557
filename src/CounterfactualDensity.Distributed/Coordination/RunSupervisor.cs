using System.Collections.Concurrent;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Observability;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Running;
using Microsoft.Extensions.Hosting;

namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>
/// Finds the live runs that nobody drives, starts a driver for each, and saves the status of its own every second.
/// </summary>
internal sealed class RunSupervisor(DriverServices services) : BackgroundService
{
    /// <summary>Further runs stay queued, for this coordinator or another.</summary>
    private const int MostRuns = 64;

    /// <summary>A run that has outlived this many coordinators may be what kills them.</summary>
    public const int MostTakeovers = 20;

    public static readonly TimeSpan Beat = TimeSpan.FromSeconds(1);
    public static readonly TimeSpan Abandoned = 8 * Beat;

    private readonly string _name = Telemetry.InstanceName;
    private readonly ConcurrentDictionary<string, OwnedRun> _owned = new();
    private readonly Dictionary<string, (string Version, long Since)> _watched = [];
    private readonly ManualResetEventSlim _wake = new(false, spinCount: 0);

    public void Hear(WorkerReport report)
    {
        if (report is not { Worker: not null, Batches: not null, Slots: >= 0 })
            return;
        if (services.Fleet.Pool.Hear(report.Worker, report.Slots))
            services.Fleet.Share.Reconsider();
        foreach (var batch in report.Batches)
        {
            if (
                batch is { Run: not null, Outcomes: not null }
                && batch.Outcomes.All(outcome => outcome is not null)
                && _owned.TryGetValue(batch.Run, out var run)
            )
                run.Driver.Post(batch);
        }
    }

    /// <summary>One beat's work. One thread at a time calls this and <see cref="HandBack"/>.</summary>
    public void Look()
    {
        services.Fleet.Pool.ForgetSilent();
        var fault = Try(() =>
        {
            foreach (var run in _owned.Values)
                Save(run, _name);
            TakeUpAbandoned();
        });
        if (fault is not null && services.Fleet.ReachesStore)
            services.Log.StoreUnreachable(fault);
        if (fault is not null)
            _watched.Clear();
        services.Fleet.ReachesStore = fault is null;
    }

    /// <summary>Stops driving, so that the next coordinator can take the runs at once.</summary>
    public void HandBack()
    {
        foreach (var run in _owned.Values)
        {
            run.Driver.Dispose();
            Try(() => Save(run, null));
        }
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.Factory.StartNew(
            () => Supervise(stoppingToken),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

    private void Supervise(CancellationToken stopping)
    {
        services.Book.Started += _wake.Set;
        using var registration = stopping.Register(_wake.Set);
        while (!stopping.IsCancellationRequested)
        {
            _wake.Reset();

            Look();
            _wake.Wait(Beat, CancellationToken.None);
        }

        HandBack();
    }

    private static string? Try(Action action)
    {
        try
        {
            action();
            return null;
        }
        catch (Exception error) when (TaskFaults.IsUnavailable(error))
        {
            return error.Message;
        }
    }

    private void Save(OwnedRun run, string? owner)
    {
        var next = run.Stored with { Status = run.Driver.Status, Owner = owner, Beat = run.Stored.Beat + 1 };
        if (services.Book.TrySave(next, run.Version) is { } version)
        {
            run.Stored = next;
            run.Version = version;
            if (!next.Status.HasEnded)
                return;
            services.Log.RunEnded(next.Status.Id, next.Status.State);
            Telemetry.CountRun(next.Status.State);
        }
        else if (
            services.Book.Load(next.Status.Id) is ({ Status.HasEnded: false } current, var currentVersion)
            && current.Owner == _name
        )
        {
            // An earlier save went through although its answer was lost.
            run.Stored = current;
            run.Version = currentVersion;
            return;
        }
        else
        {
            services.Log.RunLeft(next.Status.Id);
        }

        run.Driver.Dispose();
        _owned.TryRemove(next.Status.Id, out _);
    }

    private void TakeUpAbandoned()
    {
        var live = services.Book.LiveIds();
        foreach (var id in _watched.Keys.Except(live).ToList())
            _watched.Remove(id);
        foreach (var id in live.Except(_owned.Keys))
        {
            if (_owned.Count >= MostRuns)
                return;
            try
            {
                Consider(id);
            }
            catch (Exception error)
            {
                // One run that cannot be read must not hold up the others.
                if (_watched.TryAdd(id, ("", 0)))
                    services.Log.RunCrashed(id, error);
            }
        }
    }

    private void Consider(string id)
    {
        if (services.Book.Load(id) is not var (stored, version))
        {
            if (services.Book.Admit(id) is null)
                services.Book.Retire(id);
            return;
        }

        if (stored.Status.HasEnded)
        {
            services.Book.Retire(id);
            return;
        }

        if (_watched.GetValueOrDefault(id).Version != version)
            _watched[id] = (version, services.Clock.GetTimestamp());
        var isTakeover = stored.Owner is not null && stored.Owner != _name;
        if (isTakeover && services.Clock.GetElapsedTime(_watched[id].Since) < Abandoned)
            return;
        var claimed = stored with
        {
            Status = stored.Status with { State = RunState.Running },
            Owner = _name,
            Beat = stored.Beat + 1,
            Takeovers = stored.Takeovers + (isTakeover ? 1 : 0),
        };
        if (claimed.Takeovers > MostTakeovers)
        {
            var reason =
                $"{MostTakeovers} coordinators vanished while they drove this run, perhaps for lack of memory.";
            services.Book.TrySave(
                new StoredStatus(
                    stored.Status with
                    {
                        State = RunState.Failed,
                        Ended = services.Clock.GetUtcNow(),
                        Reason = reason,
                        Notice = null,
                    }
                ),
                version
            );
        }
        else if (services.Book.TrySave(claimed, version) is { } saved)
        {
            services.Log.RunTakenUp(id, claimed.Takeovers);
            var driver = new RunDriver(claimed.Status, services);
            _owned[id] = new OwnedRun(driver) { Stored = claimed, Version = saved };
            driver.Start(_wake.Set);
        }
    }

    private sealed record OwnedRun(RunDriver Driver)
    {
        public required StoredStatus Stored { get; set; }

        public required string Version { get; set; }
    }
}
