using System.Runtime.InteropServices;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Storage;

namespace CounterfactualDensity.Distributed.Locations;

/// <summary>
/// A study's data on this machine: the file itself, or a private copy of a blob until this is disposed of.
/// </summary>
internal sealed class LocalCopy : IDisposable
{
    /// <summary>
    /// Azure's clouds. A study file may come from anyone, and must not be able to send our identity's token elsewhere.
    /// </summary>
    private static readonly string[] AzureHosts =
    [
        ".blob.core.windows.net",
        ".blob.storage.azure.net",
        ".blob.core.usgovcloudapi.net",
        ".blob.core.chinacloudapi.cn",
    ];

    private readonly Scratch? _scratch;
    private readonly PosixSignalRegistration[] _signals = [];

    public LocalCopy(string location)
    {
        Path = location;
        if (!location.Contains("://", StringComparison.Ordinal) && Uploads.HashIn(location) is null)
            return;
        var source = SourceOf(location);
        var scratch = new Scratch();
        _scratch = scratch;
        // The copy holds rows, so Ctrl+C must not leave it behind.
        _signals = Array.ConvertAll([PosixSignal.SIGINT, PosixSignal.SIGTERM], signal =>
            PosixSignalRegistration.Create(signal, _ => scratch.Dispose())
        );
        try
        {
            Path = scratch.Data;
            source.Copy(location, Path, long.MaxValue);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Path { get; }

    public bool IsPrivate => _scratch is not null;

    public void Dispose()
    {
        _scratch?.Dispose();
        foreach (var signal in _signals)
            signal.Dispose();
    }

    private static BlobLocation SourceOf(string location)
    {
        if (Uploads.HashIn(location) is not null)
            throw new InputException(
                "The study's data is an upload, which only its cluster can read. Submit the study, or name the file."
            );
        return
            BlobAccess.IsUrl(location)
            && Uri.TryCreate(location, UriKind.Absolute, out var url)
            && (
                url.Query.Contains("sig=", StringComparison.Ordinal)
                || Array.Exists(AzureHosts, host => url.Host.EndsWith(host, StringComparison.Ordinal))
            )
            ? new BlobLocation(location)
            : throw new InputException(
                "The data must be a path, a blob URL with a SAS token, "
                    + "or a blob URL in Azure for workload identity. Download any other URL first."
            );
    }
}
