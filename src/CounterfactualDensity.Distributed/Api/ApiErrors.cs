using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Running;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Api;

/// <summary>Every refusal is problem+json whose detail a person can act on.</summary>
internal static partial class ApiErrors
{
    public static async Task TranslateAsync(HttpContext context, RequestDelegate next)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";
        context.Response.Headers.CacheControl = "no-store";
        try
        {
            await next(context);
            // Routing, and binding a JSON body, refuse with no explanation.
            if (context.Response is { HasStarted: false, StatusCode: >= StatusCodes.Status400BadRequest })
                await WriteAsync(context, context.Response.StatusCode, Explain(context));
        }
        catch (Exception error) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            var (status, detail) = Explain(context, error);
            await WriteAsync(context, status, detail);
        }
    }

    public static Task WriteAsync(HttpContext context, int status, string detail) =>
        TypedResults.Problem(detail, statusCode: status).ExecuteAsync(context);

    public static ProblemHttpResult NotFound(string detail) =>
        TypedResults.Problem(detail, statusCode: StatusCodes.Status404NotFound);

    private static string Explain(HttpContext context) =>
        context.Response.StatusCode switch
        {
            StatusCodes.Status404NotFound =>
                $"There is no such route. {ApiDescription.Prefix}/openapi.json lists them.",
            StatusCodes.Status405MethodNotAllowed => $"This route takes {context.Response.Headers.Allow}.",
            StatusCodes.Status413PayloadTooLarge => TooLarge(context),
            StatusCodes.Status415UnsupportedMediaType => "Send the body as JSON, with Content-Type: application/json.",
            var status => ReasonPhrases.GetReasonPhrase(status) + ".",
        };

    private static (int Status, string Detail) Explain(HttpContext context, Exception error) =>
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
            _ => (StatusCodes.Status500InternalServerError, Unexpected(context, error)),
        };

    private static string Unexpected(HttpContext context, Exception error)
    {
        LogUnexpected(context.RequestServices.GetRequiredService<ILogger<HttpContext>>(), ErrorText.Trace(error));
        return $"{ErrorText.Message(error)} The coordinator's log has the trace.";
    }

    [LoggerMessage(LogLevel.Error, "A request met an unexpected error: {Trace}")]
    private static partial void LogUnexpected(ILogger log, string trace);

    private static string TooLarge(HttpContext context) =>
        $"The request is larger than the limit of "
        + $"{context.Features.Get<IHttpMaxRequestBodySizeFeature>()?.MaxRequestBodySize >> 20} MB. "
        + $"For data, the operator sets it with --max-upload-mb.";
}
