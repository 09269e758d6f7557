using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Observability;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;
using CounterfactualDensity.Reporting.Json;
using CounterfactualDensity.Reporting.Output;

namespace CounterfactualDensity.Distributed.Runs;

/// <summary>
/// The runs in a store: requests/ID, runs/ID (the status), results/ID/FILE, and a lease while the run is live. It keeps
/// nothing in memory, so any coordinator can answer for any run.
/// </summary>
internal sealed class RunBook(IStore store)
{
    private const string StatusFolder = "runs";

    /// <summary>Raised when this process starts a run.</summary>
    public event Action? Started;

    /// <summary>Raised when this process ends a run. Another coordinator may be the one to do so.</summary>
    public event Action<RunStatus>? Ended;

    public static string NewId() =>
        DateTime.UtcNow.ToString("yyyyMMdd-HHmmss-", CultureInfo.InvariantCulture)
        + RandomNumberGenerator.GetHexString(6, lowercase: true);

    /// <summary>Starts a run. If the id is taken, the run that has it stands and its status is returned.</summary>
    public RunStatus Start(RunRequest request, string? id = null)
    {
        id ??= NewId();
        if (!StoreName.IsSegment(id))
            throw new InputException("A run's id is up to 128 letters, digits, hyphens, underscores and inner dots.");
        if (Find(id) is { } existing)
            return existing;
        using var trace = Telemetry.StartTrace(id);
        store.TryCreate(
            RequestName(id),
            JsonSerializer.SerializeToUtf8Bytes(StoredRequest.Of(request, trace?.Id), ClusterJson.Options)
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
        var queued = new RunStatus(id, stored.ToRequest().Study.Name, RunState.Queued, stored.Submitted);
        return store.TryCreate(StatusName(id), new StoredStatus(queued).ToBytes()) ? queued : Find(id);
    }

    public StoredRequest? Request(string id) =>
        store.Read(RequestName(id)) is { } content ? StoredRequest.Parse(content.Bytes) : null;

    public RunStatus? Find(string id) => Load(id)?.Stored.Status;

    /// <summary>The runs that changed last, which the live ones always have, newest first.</summary>
    public IReadOnlyList<RunStatus> List(int limit) =>
        [
            .. store
                .List(StatusFolder)
                .OrderByDescending(item => item.Modified)
                .Take(limit)
                .Select(item => Find(StoreName.Leaf(item.Name)))
                .OfType<RunStatus>()
                .OrderByDescending(status => status.Submitted),
        ];

    public IReadOnlyList<string> LiveIds() =>
        [
            .. store
                .List(RunLease.ClusterFolder)
                .OrderBy(item => item.Modified)
                .Select(item => StoreName.Leaf(item.Name)),
        ];

    /// <summary>A run that has ended stays as it is. Null if there is no such run.</summary>
    public RunStatus? Cancel(string id)
    {
        while (Load(id) is var (stored, version))
        {
            if (stored.Status.HasEnded)
                return stored.Status;
            var cancelled = stored.Status with
            {
                State = RunState.Cancelled,
                Ended = DateTimeOffset.UtcNow,
                Notice = null,
                Workers = 0,
            };
            if (TrySave(new StoredStatus(cancelled), version) is not null)
                return cancelled;
        }

        return null;
    }

    /// <summary>Null unless the run has ended with this file.</summary>
    public Stream? OpenFile(string id, string name) =>
        Find(id)?.Files.Contains(name) == true ? store.OpenRead(FileName(id, name)) : null;

    public StudyResults Results(string id)
    {
        using var json = OpenFile(id, OutputFiles.Results) ?? throw new InputException($"Run {id} has no results.");
        return ResultsJson.Read(json);
    }

    public void WriteFile(string id, OutputFile file) => store.Write(FileName(id, file.Name), file.Content);

    public (StoredStatus Stored, string Version)? Load(string id) =>
        StoreName.IsSegment(id) && store.Read(StatusName(id)) is { } content
            ? (StoredStatus.Parse(id, content.Bytes), content.Version)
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

    private static string RequestName(string id) => $"requests/{id}";

    private static string StatusName(string id) => $"{StatusFolder}/{id}";

    private static string LeaseName(string id) => $"{RunLease.ClusterFolder}/{id}";

    private static string FileName(string id, string name) => $"results/{id}/{name}";
}
