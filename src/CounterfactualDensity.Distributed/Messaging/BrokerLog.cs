using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Messaging;

internal static partial class BrokerLog
{
    [LoggerMessage(LogLevel.Warning, "The broker cannot be reached: {Cause}")]
    public static partial void BrokerUnreachable(this ILogger log, string cause);
}
