using System.Text.Json.Nodes;
using CounterfactualDensity.Distributed.Tests.Scripted;

namespace CounterfactualDensity.Distributed.Tests.Api;

public sealed class RefusalTests(ScriptedCluster shared) : ScriptedTest(shared)
{
    [SkippableTheory]
    [InlineData("GET", "nowhere", 404, "no such route")]
    [InlineData("PUT", "runs", 405, "takes GET, POST")]
    [InlineData("POST", "runs", 415, "application/json")]
    [InlineData("GET", "runs?limit=many", 400, "limit")]
    [InlineData("GET", "runs?state=done", 400, "one of queued")]
    [InlineData("GET", "runs?before=none", 400, "before")]
    public async Task Every_refusal_says_why(string method, string path, int status, string cause)
    {
        var body = method == "GET" ? null : new StringContent("text");

        var answer = await (await Shared.ClusterAsync()).CallAsync(TestCluster.Key, method, $"/api/v1/{path}", body);

        Assert.Equal((status, "application/problem+json"), (answer.Status, answer.Type));
        Assert.Contains(cause, (string?)JsonNode.Parse(answer.Body)!["detail"]);
    }

    [SkippableFact]
    public async Task A_multipart_upload_is_refused_and_stores_nothing()
    {
        var cluster = await Shared.ClusterAsync();
        var before = cluster.Store.List("uploads").Count();
        using var form = new MultipartFormDataContent { { new StringContent("a,y\n1,2\n"), "file", "cohort.csv" } };

        var answer = await cluster.CallAsync(TestCluster.Key, "POST", "/api/v1/uploads", form);

        Assert.Equal(415, answer.Status);
        Assert.Contains("--data-binary", answer.Body);
        Assert.Equal(before, cluster.Store.List("uploads").Count());
    }

    [SkippableFact]
    public async Task The_document_names_each_operation_and_describes_its_errors()
    {
        var answer = await (await Shared.ClusterAsync()).CallAsync(TestCluster.Key, "GET", "/api/v1/openapi.json");
        var document = JsonNode.Parse(answer.Body)!;
        var operations = document["paths"]!
            .AsObject()
            .SelectMany(path => path.Value!.AsObject())
            .Select(verb => verb.Value!)
            .ToList();

        Assert.Distinct(operations.Select(operation => (string)operation["operationId"]!.AsValue()!));
        Assert.NotNull(document["components"]!["schemas"]!["ProblemDetails"]!["properties"]!["detail"]);
        Assert.All(operations.Where(operation => operation["security"] is not null), operation =>
        {
            var responses = operation["responses"]!.AsObject();
            Assert.Contains(responses, response => response.Key.StartsWith('2'));
            Assert.Equal(
                "#/components/schemas/ProblemDetails",
                (string?)responses["401"]!["content"]!["application/problem+json"]!["schema"]!["$ref"]
            );
        });
    }
}
