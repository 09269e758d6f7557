using System.Net;
using Azure.Core.Pipeline;
using Azure.Storage.Sas;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Locations;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Distributed.Tests.Scripted;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Tests.Storage;

[Collection(ScriptedCluster.Name)]
public sealed class BlobAccessTests(ScriptedCluster shared)
{
    [SkippableFact]
    public async Task A_SAS_URL_works_and_its_refusal_does_not_show_the_token()
    {
        var container = BlobAccess.Container((await shared.ServicesAsync()).NewStore());
        await container.CreateAsync();
        IStore Open(BlobContainerSasPermissions permissions) =>
            Stores.Open(container.GenerateSasUri(permissions, DateTimeOffset.UtcNow.AddDays(1)).AbsoluteUri);

        Assert.True(Open(BlobContainerSasPermissions.All).TryCreate("a/b", [1]));
        Assert.Equal([1], Open(BlobContainerSasPermissions.Read).Read("a/b")!.Bytes);
        Assert.Equal(
            "Blob Storage answered 403 AuthorizationPermissionMismatch.",
            Assert.Throws<IOException>(() => Open(BlobContainerSasPermissions.Read).Write("a/c", [1])).Message
        );
    }

    [SkippableFact]
    public async Task A_write_whose_answer_is_lost_is_still_known_to_be_ours()
    {
        var connection = (await shared.ServicesAsync()).NewStore();
        Stores.Open(connection).Write("a/first", [0]);
        var writes = 0;
        using var lossy = new Intercepting(
            (request, send) =>
            {
                var response = send();
                return request.Method == HttpMethod.Put && ++writes % 2 == 1
                    ? throw new HttpRequestException("The connection was reset.")
                    : response;
            }
        );
        var store = new BlobStore(BlobAccess.Container(connection, transport: new HttpClientTransport(lossy)));

        Assert.True(store.TryCreate("a/b", [1]));
        Assert.NotNull(store.TryReplace("a/b", [2], store.Read("a/b")!.Version));
        Assert.False(store.TryCreate("a/b", [3]));
        Assert.Equal(6, writes);
    }

    [Fact]
    public void Workload_identity_trades_its_token_file_for_a_bearer_token_and_asks_nobody_else()
    {
        using var folder = new TempFolder();
        var environment = new Dictionary<string, string>
        {
            ["AZURE_TENANT_ID"] = "tenant",
            ["AZURE_CLIENT_ID"] = "client",
            ["AZURE_FEDERATED_TOKEN_FILE"] = folder.Write("token", "the-federated-token"),
            ["AZURE_AUTHORITY_HOST"] = "https://login.invalid/",
        };
        var requests = new List<string>();
        // Answers in place of the network, which it never calls.
        using var standIn = new Intercepting(
            (request, _) =>
            {
                var isToken = request.RequestUri!.Host == "login.invalid";
                var proof = isToken
                    ? request
                        .Content!.ReadAsStringAsync()
                        .Result.Split('&')
                        .Single(field => field.StartsWith("client_assertion=", StringComparison.Ordinal))
                    : $"{request.Headers.Authorization}";
                requests.Add($"{request.RequestUri.GetLeftPart(UriPartial.Path)} {proof}");
                return isToken
                    ? new(HttpStatusCode.OK)
                    {
                        Content = new StringContent(
                            """{"access_token":"the-access-token","token_type":"Bearer","expires_in":3600}"""
                        ),
                    }
                    : new(HttpStatusCode.NotFound);
            }
        );
        var store = new BlobStore(
            BlobAccess.Container(
                "https://account.blob.invalid/studies",
                environment.GetValueOrDefault,
                new HttpClientTransport(standIn)
            )
        );

        Assert.False(store.Exists("a/b"));
        Assert.Equal(
            [
                "https://login.invalid/tenant/oauth2/v2.0/token client_assertion=the-federated-token",
                "https://account.blob.invalid/studies/a/b Bearer the-access-token",
            ],
            requests
        );
    }

    [Theory]
    [InlineData("https://account.blob.invalid/studies", "AZURE_TENANT_ID is not set")]
    [InlineData("http://account.blob.invalid/studies", "needs https")]
    [InlineData("https://account.blob.invalid/?sv=2024-01-01&sig=secret", "must name a container")]
    [InlineData("AccountName=a;AccountKey=secret!", "connection string")]
    public void A_store_that_cannot_work_is_refused_without_showing_its_secret(string text, string cause)
    {
        var message = Assert.Throws<InputException>(() => BlobAccess.Container(text, _ => null)).Message;
        Assert.Contains(cause, message);
        Assert.DoesNotContain("secret", message);
    }

    private sealed class Intercepting(Func<HttpRequestMessage, Func<HttpResponseMessage>, HttpResponseMessage> answer)
        : DelegatingHandler(new SocketsHttpHandler { UseProxy = false })
    {
        protected override HttpResponseMessage Send(HttpRequestMessage request, CancellationToken cancellationToken) =>
            answer(request, () => base.Send(request, cancellationToken));

        protected override Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request,
            CancellationToken cancellationToken
        ) => Task.FromResult(Send(request, cancellationToken));
    }
}
