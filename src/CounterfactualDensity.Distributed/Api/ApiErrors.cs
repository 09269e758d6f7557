using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Running;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.HttpResults;

namespace CounterfactualDensity.Distributed.Api;

/// <summary>Every refusal is problem+json whose detail a person can act on.</summary>
internal static class ApiErrors
{
    public static async Task TranslateAsync(HttpContext context, RequestDelegate next)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";
        context.Response.Headers.CacheControl = "no-store";
        try
        {
            await next(context);
            // Binding a JSON body answers this one itself, with no explanation.
            if (context.Response is { HasStarted: false, StatusCode: StatusCodes.Status413PayloadTooLarge })
                await WriteAsync(context, context.Response.StatusCode, TooLarge(context));
        }
        catch (Exception error) when (!context.Response.HasStarted && Explain(context, error) is var (status, detail))
        {
            await WriteAsync(context, status, detail);
        }
    }

    public static Task WriteAsync(HttpContext context, int status, string detail) =>
        TypedResults.Problem(detail, statusCode: status).ExecuteAsync(context);

    public static ProblemHttpResult NotFound(string detail) =>
        TypedResults.Problem(detail, statusCode: StatusCodes.Status404NotFound);

    private static (int Status, string Detail)? Explain(HttpContext context, Exception error) =>
        error switch
        {
            InputException => (StatusCodes.Status400BadRequest, error.Message),
            ConflictException => (StatusCodes.Status409Conflict, error.Message),
            BadHttpRequestException { StatusCode: StatusCodes.Status413PayloadTooLarge } => (
                StatusCodes.Status413PayloadTooLarge,
                TooLarge(context)
            ),
            BadHttpRequestException bad => (bad.StatusCode, bad.Message),
            RunFailedException => (StatusCodes.Status500InternalServerError, error.Message),
            _ when TaskFaults.IsUnavailable(error) => (StatusCodes.Status503ServiceUnavailable, error.Message),
            _ => null,
        };

    private static string TooLarge(HttpContext context) =>
        $"The request is larger than the limit of "
        + $"{context.Features.Get<IHttpMaxRequestBodySizeFeature>()?.MaxRequestBodySize >> 20} MB. "
        + $"For data, the operator sets it with --max-upload-mb.";
}
