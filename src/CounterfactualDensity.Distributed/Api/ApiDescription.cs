using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace CounterfactualDensity.Distributed.Api;

/// <summary>What the OpenAPI document says beyond the routes.</summary>
internal static class ApiDescription
{
    public const string Prefix = "/api/v1";

    private const string Scheme = "api_key";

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
                    var path in document.Paths.Where(path => path.Key.StartsWith(Prefix, StringComparison.Ordinal))
                )
                {
                    foreach (var operation in path.Value.Operations!.Values)
                        operation.Security = [new() { [new OpenApiSecuritySchemeReference(Scheme, document)] = [] }];
                }

                return Task.CompletedTask;
            }
        );
}
