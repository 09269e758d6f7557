using System.Text.Json;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Reporting.Output;

namespace CounterfactualDensity.Distributed.Client;

internal sealed partial class CoordinatorClient
{
    /// <summary>
    /// Uploads the study's data if it is on this machine and the coordinator lacks it. Any other location is the
    /// coordinator's to find.
    /// </summary>
    public async Task<Submission> SubmissionAsync(Study study, CancellationToken cancellation) =>
        new(
            StoredRequest.TextOf(study),
            Path.Exists(study.Data.Location) ? await UploadAsync(study.Data.Location, cancellation) : null
        );

    public Task<RunStatus> SubmitAsync(Submission submission, CancellationToken cancellation) =>
        SendAsync<RunStatus>(HttpMethod.Post, "runs", submission, cancellation);

    public Task<RunStatus> StatusAsync(string id, CancellationToken cancellation) =>
        SendAsync<RunStatus>(HttpMethod.Get, RunPath(id), null, cancellation);

    public Task<RunStatus[]> ListAsync(int limit, CancellationToken cancellation, RunFilter? filter = null) =>
        SendAsync<RunStatus[]>(
            HttpMethod.Get,
            $"runs{(filter ?? new()).ToQuery().Add("limit", $"{limit}")}",
            null,
            cancellation
        );

    public Task<JsonElement> StudyAsync(string id, CancellationToken cancellation) =>
        SendAsync<JsonElement>(HttpMethod.Get, RunPath(id) + "/study", null, cancellation);

    public Task<RunStatus> RerunAsync(string id, CancellationToken cancellation) =>
        SendAsync<RunStatus>(HttpMethod.Post, RunPath(id) + "/rerun", null, cancellation);

    public Task<RunStatus> CancelAsync(string id, CancellationToken cancellation) =>
        SendAsync<RunStatus>(HttpMethod.Post, RunPath(id) + "/cancel", null, cancellation);

    public async Task DeleteAsync(string id, CancellationToken cancellation) =>
        (await SendAsync(HttpMethod.Delete, RunPath(id), null, cancellation)).Dispose();

    public async Task<IReadOnlyList<OutputFile>> FilesAsync(RunStatus run, CancellationToken cancellation) =>
        await Task.WhenAll(
            run.Files.Select(async name =>
            {
                using var response = await SendAsync(
                    HttpMethod.Get,
                    $"{RunPath(run.Id)}/files/{Uri.EscapeDataString(name)}",
                    null,
                    cancellation
                );
                return new OutputFile(name, await response.Content.ReadAsByteArrayAsync(cancellation));
            })
        );

    private static string RunPath(string id) =>
        Pipeline.Storage.StoreName.IsSegment(id)
            ? $"runs/{id}"
            : throw new InputException("That is not a run's id. List the runs with: cfdensity status");
}
