using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Distributed.Observability;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;
using CounterfactualDensity.Reporting.Json;
using CounterfactualDensity.Reporting.Output;

namespace CounterfactualDensity.Distributed.Runs;

/// <summary>
/// The runs in a store: requests/ID, runs/ID (the status), results/ID/FILE, and a lease while the run is live. It keeps
/// nothing in memory, so any coordinator can answer for any run.
/// </summary>
internal sealed class RunBook(IStore store, TimeProvider? clock = null)
{
    public const string StatusFolder = "runs";
    public const string ResultsFolder = "results";

    private readonly TimeProvider _clock = clock ?? TimeProvider.System;

    /// <summary>Raised when this process starts a run.</summary>
    public event Action? Started;

    /// <summary>Raised when this process ends a run. Another coordinator may be the one to do so.</summary>
    public event Action<RunStatus>? Ended;

    public static string NewId() =>
        DateTime.UtcNow.ToString("yyyyMMdd-HHmmss-", CultureInfo.InvariantCulture)
        + RandomNumberGenerator.GetHexString(6, lowercase: true);

    /// <summary>Starts a run. If the id is taken, the run that has it stands and its status is returned.</summary>
    /// <param name="warning">See <see cref="RunStatus.Warning"/>.</param>
    public RunStatus Start(RunRequest request, string? id = null, RunOrigin? origin = null, string? warning = null)
    {
        id ??= NewId();
        if (!StoreName.IsSegment(id))
            throw new InputException("A run's id is up to 128 letters, digits, hyphens, underscores and inner dots.");
        if (Find(id) is { } existing)
            return existing;
        using var trace = Telemetry.StartTrace(id);
        var stored = StoredRequest.Of(request, origin ?? RunOrigin.Unknown, _clock.GetUtcNow(), trace?.Id);
        store.TryCreate(
            RequestName(id),
            JsonSerializer.SerializeToUtf8Bytes(stored with { Warning = warning }, ClusterJson.Options)
        );
        var status = Admit(id)!;
        Started?.Invoke();
        return status;
    }

    /// <summary>
    /// The steps of a start that follow the request, which any coordinator may finish. Null if there is no request.
    /// </summary>
    public RunStatus? Admit(string id)
    {
        if (Request(id) is not { } stored)
            return null;
        // The lease comes first, since it is how coordinators find live runs.
        Lease(id, stored.DataHash).Hold(null);
        var queued = stored.Queued(id);
        return store.TryCreate(StatusName(id), new StoredStatus(queued).ToBytes()) ? queued : Find(id);
    }

    public StoredRequest? Request(string id) =>
        store.Read(RequestName(id)) is { } content ? StoredRequest.Parse(content.Bytes) : null;

    /// <summary>Null too if it is damaged.</summary>
    public StoredRequest? SoundRequest(string id)
    {
        try
        {
            return Request(id);
        }
        catch (RunFailedException)
        {
            return null;
        }
    }

    public RunStatus? Find(string id) => Load(id)?.Stored.Status;

    /// <summary>Null too if the run is another team's.</summary>
    public RunStatus? Find(string id, Caller caller) => Find(id) is { } run && caller.Sees(run.Team) ? run : null;

    public IReadOnlyList<string> LiveIds() =>
        [
            .. store
                .List(RunLease.ClusterFolder)
                .OrderBy(item => item.Modified)
                .Select(item => StoreName.Leaf(item.Name)),
        ];

    /// <summary>A run that has ended stays as it is. Null if there is no such run.</summary>
    public RunStatus? Cancel(string id, string? reason = null)
    {
        while (Load(id) is var (stored, version))
        {
            if (stored.Status.HasEnded)
                return stored.Status;
            var cancelled = stored.Status with
            {
                State = RunState.Cancelled,
                Ended = _clock.GetUtcNow(),
                Reason = reason,
                Notice = null,
                Workers = 0,
            };
            if (TrySave(new StoredStatus(cancelled), version) is not null)
                return cancelled;
        }

        return null;
    }

    /// <summary>Null unless the run has ended with this file.</summary>
    public Stream? OpenFile(RunStatus run, string name) =>
        run.Files.Contains(name) ? store.OpenRead(FileName(run.Id, name)) : null;

    public StudyResults Results(RunStatus run)
    {
        using var json = OpenFile(run, OutputFiles.Results)
            ?? throw new InputException($"Run {run.Id} has no results.");
        return ResultsJson.Read(json);
    }

    public void WriteFile(string id, OutputFile file)
    {
        using var content = Scratch.NewFile();
        file.WriteTo(content);
        store.Write(FileName(id, file.Name), content);
    }

    public (StoredStatus Stored, string Version)? Load(string id) =>
        StoreName.IsSegment(id) && store.Read(StatusName(id)) is { } content
            ? (Completed(id, StoredStatus.Parse(id, content.Bytes)), content.Version)
            : null;

    /// <summary>
    /// The new version, or null if someone else has changed the status since <paramref name="version"/>.
    /// </summary>
    public string? TrySave(StoredStatus stored, string version)
    {
        var saved = store.TryReplace(StatusName(stored.Status.Id), stored.ToBytes(), version);
        if (saved is null || !stored.Status.HasEnded)
            return saved;
        Ended?.Invoke(stored.Status);
        Retire(stored.Status.Id);
        return saved;
    }

    public RunLease Lease(string id, string dataHash) => new(store, LeaseName(id), dataHash);

    /// <summary>Drops the lease of a run that has ended.</summary>
    public void Retire(string id) => store.Delete(LeaseName(id));

    /// <summary>
    /// Removes a run that has ended. Its status goes last, so that a deletion which fails can be repeated.
    /// </summary>
    public void Delete(string id, Removal removal)
    {
        if (removal.TryDeleteAll(store.List($"{ResultsFolder}/{id}")) && removal.TryDelete(RequestName(id)))
            removal.TryDelete(StatusName(id));
    }

    /// <summary>The request supplies what a damaged status, or one of version 1, does not say.</summary>
    private StoredStatus Completed(string id, StoredStatus? stored)
    {
        if (stored is { Status.Upload: not null })
            return stored;
        var request = SoundRequest(id);
        if (stored is not null)
        {
            // A schedule has its study's name.
            var schedule = id.StartsWith("scheduled-", StringComparison.Ordinal) ? stored.Status.Name : null;
            return stored with { Status = stored.Status with { Upload = request?.DataHash, Schedule = schedule } };
        }

        var status = request?.Queued(id) ?? new RunStatus(id, "", RunState.Queued, DateTimeOffset.UnixEpoch);
        return new StoredStatus(
            status with
            {
                State = RunState.Failed,
                Reason = "The run's stored status is damaged. Submit the study again.",
            }
        );
    }

    private static string RequestName(string id) => $"requests/{id}";

    private static string StatusName(string id) => $"{StatusFolder}/{id}";

    private static string LeaseName(string id) => $"{RunLease.ClusterFolder}/{id}";

    private static string FileName(string id, string name) => $"{ResultsFolder}/{id}/{name}";
}
