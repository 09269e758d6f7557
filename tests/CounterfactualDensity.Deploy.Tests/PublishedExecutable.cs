using System.Runtime.InteropServices;
using System.Text.Json;
using CounterfactualDensity.Deploy.Tests.Tools;

namespace CounterfactualDensity.Deploy.Tests;

/// <summary>
/// What the image would hold: the Dockerfile's own publish command, run on only the files that it copies. Compiling
/// ahead of time takes most of a build's time, so it is left out unless CFDENSITY_TEST_READY_TO_RUN is true.
/// </summary>
public sealed class PublishedExecutable : IDisposable
{
    private readonly TempFolder _image = new();
    private readonly Lazy<Task<string>> _published;

    public PublishedExecutable() => _published = new(PublishAsync);

    public Task<string> PathAsync() => _published.Value;

    public void Dispose() => _image.Dispose();

    private static void Copy(string from, string to)
    {
        if (File.Exists(from))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(to)!);
            File.Copy(from, to);
            return;
        }

        foreach (
            var entry in new DirectoryInfo(from)
                .EnumerateFileSystemInfos()
                .Where(entry => entry.Name is not ("bin" or "obj"))
        )
        {
            Copy(entry.FullName, Path.Combine(to, entry.Name));
        }
    }

    private async Task<string> PublishAsync()
    {
        var copied = Dockerfile
            .Instructions("COPY")
            .Select(Dockerfile.Words)
            .Where(words => !words[0].StartsWith("--from", StringComparison.Ordinal));
        foreach (var name in copied.SelectMany(words => words[..^1]))
            Copy(Repository.PathOf(name), _image[$"source/{name}"]);

        var readyToRun = Environment.GetEnvironmentVariable("CFDENSITY_TEST_READY_TO_RUN") == "true";
        var arguments = Dockerfile
            .Instructions("RUN")
            .Select(Dockerfile.Words)
            .Single(words => words.Contains("publish"))
            .SkipWhile(word => word != "publish")
            .Select(word =>
                word switch
                {
                    "\"$TARGETARCH\"" => RuntimeInformation.OSArchitecture == Architecture.X64 ? "amd64" : "arm64",
                    "/app" => _image["app"],
                    "-p:PublishReadyToRun=true" => $"-p:PublishReadyToRun={readyToRun}",
                    _ => word,
                }
            );
        (await DeployTools.RunAsync("dotnet", [.. arguments, "--disable-build-servers"], _image["source"])).Succeeded();
        return _image[
            JsonSerializer
                .Deserialize<string[]>(Dockerfile.Instructions("ENTRYPOINT").Single())!
                .Single()
                .TrimStart('/')
        ];
    }
}
