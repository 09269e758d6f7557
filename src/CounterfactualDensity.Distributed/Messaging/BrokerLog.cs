using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Messaging;

internal static partial class BrokerLog
{
    [LoggerMessage(LogLevel.Warning, "The broker cannot be reached: {Cause}")]
    public static partial void BrokerUnreachable(this ILogger log, string cause);

    [LoggerMessage(
        LogLevel.Error,
        "The broker takes no messages, since it is {Cause}. Runs wait until that is mended."
    )]
    public static partial void AlarmRaised(this ILogger log, string cause);

    [LoggerMessage(LogLevel.Information, "The broker takes messages again.")]
    public static partial void AlarmCleared(this ILogger log);
}
