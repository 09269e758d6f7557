using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;

namespace CounterfactualDensity.Distributed.Hosting;

/// <summary>What a node writes to standard error, and in which form.</summary>
internal static class ConsoleLogs
{
    public static void Add(ILoggingBuilder logging, LogFormat format)
    {
        static void Stamp(ConsoleFormatterOptions options)
        {
            options.TimestampFormat = "yyyy-MM-ddTHH:mm:ss.fffZ";
            options.UseUtcTimestamp = true;
        }

        logging
            .AddFilter("Microsoft", LogLevel.Warning)
            .AddFilter("MassTransit", LogLevel.Warning)
            .AddFilter("Microsoft.Hosting.Lifetime", LogLevel.Information);
        // A failure to start reaches the user as the command's error, without a stack trace.
        logging.AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical);
        logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        if (format == LogFormat.Json)
            logging.AddJsonConsole(Stamp);
        else
            logging.AddSimpleConsole(console =>
            {
                Stamp(console);
                console.TimestampFormat += " ";
                console.SingleLine = true;
            });
    }
}
