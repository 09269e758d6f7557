using CounterfactualDensity.Distributed.Observability;
using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Access;

/// <summary>Who did what, a line each, in a category of the log of its own. It holds no key and no row.</summary>
internal sealed partial class Audit(ILoggerFactory logs)
{
    public const string Category = "cfdensity.audit";

    private const string Nothing = "-";

    private readonly ILogger _log = logs.CreateLogger(Category);

    /// <param name="key">Its name. Null if it was not recognised, or if there was none.</param>
    /// <param name="subject">A run's id, an upload's hash or a schedule's name.</param>
    /// <param name="outcome">The status of the answer, or "done" for what the coordinator does unattended.</param>
    /// <param name="address">Where the request came from.</param>
    public void Record(
        string action,
        string? key,
        string? team,
        string? subject,
        string outcome = "done",
        string? address = null
    ) => Write(action, key ?? Nothing, team ?? Nothing, subject ?? Nothing, outcome, address ?? Nothing);

    public void RecordKeyFile(string? fault)
    {
        if (fault is null)
            Record("reload_keys", null, null, null);
        else
            WriteKeyFileFault(LogText.Plain(fault));
    }

    [LoggerMessage(
        LogLevel.Information,
        "audit action={Action} key={Key} team={Team} subject={Subject} outcome={Outcome} from={Address}"
    )]
    private partial void Write(string action, string key, string team, string subject, string outcome, string address);

    [LoggerMessage(LogLevel.Error, "The key file has changed and cannot be used, so the earlier keys stand: {Fault}")]
    private partial void WriteKeyFileFault(string fault);
}
