using System.Net;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Distributed.Tests.Studies;

public sealed class StoreFaultTests(HeldServices held) : StudyTest(held)
{
    [SkippableFact]
    public async Task The_store_is_unreachable_for_30_seconds()
    {
        await StartAndHoldAsync(workers: 3);

        Relay.Cut();
        var outage = Task.Delay(TimeSpan.FromSeconds(30));
        var refusal = await Assert.ThrowsAsync<HttpRequestException>(() =>
            Cluster.Client.StatusAsync(Runs[0], default)
        );
        Assert.Equal(HttpStatusCode.ServiceUnavailable, refusal.StatusCode);
        await Wait.UntilAsync("the held tasks are handed back", () =>
            Studies.All(study => Cluster.Logs.Contains($"retrying Sums task {study.Middle.Key}"))
        );
        await outage;

        await FinishAsEmbeddedAsync();
        Assert.Contains("(Unavailable): Blob Storage cannot be reached", Cluster.Logs);
        Assert.Contains("The store cannot be reached", Cluster.Logs);
    }

    [SkippableFact]
    public async Task Altered_and_truncated_artifacts_are_detected_and_recomputed()
    {
        await StartAndHoldAsync(workers: 1);

        // The held task has stored its sums, which nothing has read yet.
        foreach (var study in Studies)
            Damage(study.Middle.Parts[0], bytes => [.. bytes[..^1], (byte)(bytes[^1] ^ 1)]);
        await FinishAsEmbeddedAsync();
        AssertEachWasFound(study => study.Middle.Parts[0]);

        foreach (var study in Studies)
            Damage(study.Tasks[^1].Bundle!.Value, bytes => bytes[..(bytes.Length / 2)]);
        await SubmitAsync();
        foreach (var (study, status) in Studies.Zip(await FinishAsEmbeddedAsync()))
        {
            Assert.Equal(
                study.Tasks.Count(task => task.Bundle == study.Tasks[^1].Bundle),
                status.Tasks.Sum(tally => tally.Computed)
            );
            Assert.Equal(0, status.Tasks.Where(tally => tally.Kind <= TaskKind.Sums).Sum(tally => tally.Computed));
        }

        AssertEachWasFound(study => study.Tasks[^1].Bundle!.Value);
    }

    private void Damage(ContentKey key, Func<byte[], byte[]> change) =>
        Cluster.Store.Write(ArtifactStore.NameOf(key), change(Cluster.Store.Read(ArtifactStore.NameOf(key))!.Bytes));

    private void AssertEachWasFound(Func<EmbeddedRun, ContentKey> artifact) =>
        Assert.All(Studies.Zip(Runs), pair =>
            Assert.Contains($"{pair.Second}: artifact {artifact(pair.First)} is missing or damaged", Cluster.Logs)
        );
}
