using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace CounterfactualDensity.Distributed.Api;

/// <summary>What the OpenAPI document says beyond the routes.</summary>
internal static class ApiDescription
{
    public const string Prefix = "/api/v1";

    private const string Scheme = "api_key";
    private const string ProblemSchema = nameof(ProblemDetails);

    /// <summary>Marks a route that a live run can stand in the way of.</summary>
    public static RouteHandlerBuilder MayConflict(this RouteHandlerBuilder route) =>
        route.ProducesProblem(StatusCodes.Status409Conflict);

    public static void Configure(OpenApiOptions options) =>
        options.AddDocumentTransformer(
            (document, _, _) =>
            {
                document.Info = new OpenApiInfo { Title = "cfdensity coordinator", Version = "1" };
                document.AddComponent<IOpenApiSecurityScheme>(
                    Scheme,
                    new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" }
                );
                foreach (
                    var (path, item) in document.Paths.Where(path =>
                        path.Key.StartsWith(Prefix, StringComparison.Ordinal)
                    )
                )
                {
                    foreach (var (method, operation) in item.Operations!)
                        Describe(document, path, method, operation);
                }

                return Task.CompletedTask;
            }
        );

    private static void Describe(OpenApiDocument document, string path, HttpMethod method, OpenApiOperation operation)
    {
        operation.Security = [new() { [new OpenApiSecuritySchemeReference(Scheme, document)] = [] }];
        var responses = operation.Responses!;
        (string Status, bool Applies, string Meaning)[] refusals =
        [
            ("400", true, "The request, the study or the data is at fault."),
            ("401", true, "The key is missing or wrong."),
            ("403", method != HttpMethod.Get, "The key is read-only."),
            ("404", path.Contains('{'), "There is no such thing, or it is another team's."),
            ("409", responses.ContainsKey("409"), "A live run is in the way. Nothing was changed."),
            ("413", operation.RequestBody is not null, "The body is too large."),
            ("415", operation.RequestBody is not null, "The body's type is not one that the route takes."),
            ("500", true, "A stored record is damaged, or cfdensity met an unexpected error."),
            ("503", true, "The store cannot be used now. Try again."),
        ];
        foreach (var (status, _, meaning) in refusals.Where(refusal => refusal.Applies))
        {
            var body = new OpenApiMediaType { Schema = new OpenApiSchemaReference(ProblemSchema, document) };
            responses[status] = new OpenApiResponse
            {
                Description = meaning,
                Content = new Dictionary<string, OpenApiMediaType> { ["application/problem+json"] = body },
            };
        }
    }
}
