using CounterfactualDensity.Deploy.Tests.Tools;

namespace CounterfactualDensity.Deploy.Tests.Packaging;

/// <summary>The Linux archive, unpacked by the first test that asks, so that it can skip.</summary>
public sealed class UnpackedArchive : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Lazy<Task<string>> _root;

    public UnpackedArchive() => _root = new(UnpackAsync);

    public Task<string> RootAsync() => _root.Value;

    public void Dispose() => _folder.Dispose();

    private async Task<string> UnpackAsync()
    {
        var archive = BuiltPackages.PathOf($"{BuiltPackages.ArchiveName}.tar.gz");
        (await DeployTools.RunAsync("tar", ["-xzf", archive], _folder.Root)).Succeeded();
        return _folder[BuiltPackages.ArchiveName];
    }
}
