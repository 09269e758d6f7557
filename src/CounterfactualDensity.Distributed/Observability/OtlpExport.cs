using CounterfactualDensity.Pipeline.Running;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace CounterfactualDensity.Distributed.Observability;

/// <summary>
/// Exports nothing unless the operator names an endpoint, and then each signal that is not turned off.
/// </summary>
internal static class OtlpExport
{
    public static void Add(IHostApplicationBuilder builder, string service)
    {
        var settings = builder.Configuration;
        if (string.IsNullOrEmpty(settings["OTEL_EXPORTER_OTLP_ENDPOINT"]))
            return;
        var telemetry = builder
            .Services.AddOpenTelemetry()
            .ConfigureResource(resource =>
                resource
                    .AddService(
                        service,
                        serviceVersion: Reconciler.ProductVersion,
                        serviceInstanceId: Telemetry.InstanceName
                    )
                    .AddEnvironmentVariableDetector()
            );
        if (IsOn(settings, "OTEL_TRACES_EXPORTER"))
            telemetry.WithTracing(tracing => tracing.AddSource(Telemetry.Name).AddOtlpExporter());
        if (IsOn(settings, "OTEL_METRICS_EXPORTER"))
            telemetry.WithMetrics(metrics => metrics.AddMeter(Telemetry.Name).AddOtlpExporter());
        if (IsOn(settings, "OTEL_LOGS_EXPORTER"))
            telemetry.WithLogging(logs => logs.AddOtlpExporter(), options => options.IncludeFormattedMessage = true);
    }

    /// <summary>
    /// The .NET SDK does not read these variables itself. Each is a list, in which only otlp is built in.
    /// </summary>
    private static bool IsOn(IConfiguration settings, string variable) =>
        string.IsNullOrWhiteSpace(settings[variable])
        || settings[variable]!
            .Split(',', StringSplitOptions.TrimEntries)
            .Contains("otlp", StringComparer.OrdinalIgnoreCase);
}
