using Microsoft.Playwright;

namespace CounterfactualDensity.TestSupport;

/// <summary>The Chromium on the PATH, headless, started when a test first asks for a page. It can resolve no host name.</summary>
public sealed class Browser : IAsyncLifetime
{
    private IPlaywright? _playwright;
    private IBrowser? _chromium;

    /// <summary>What the current page's console and script complained of, breaches of its content security policy included.</summary>
    public List<string> Errors { get; private set; } = [];

    /// <summary>The address of every request of the current page.</summary>
    public List<string> Requests { get; private set; } = [];

    /// <summary>Skips the calling test, a SkippableFact, where there is no Chromium. In CI it fails.</summary>
    public static string Executable()
    {
        var found = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .SelectMany(folder => new[] { "chromium", "chromium-browser" }.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);
        const string Reason = "There is no chromium on the PATH.";
        Assert.False(found is null && Environment.GetEnvironmentVariable("CI") == "true", Reason);
        Skip.If(found is null, Reason);
        return found!;
    }

    /// <summary>Whether the page can be read without scrolling sideways.</summary>
    public static Task<bool> FitsWidthAsync(IPage page) =>
        page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth");

    public async Task<IPage> NewPageAsync(bool runsScripts = true)
    {
        var executable = Executable();
        _playwright ??= await Playwright.CreateAsync();
        _chromium ??= await _playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = executable,
                Args = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-gpu"],
            }
        );
        foreach (var earlier in _chromium.Contexts.ToList())
            await earlier.CloseAsync();

        // The limits only turn a hang into a failure.
        Assertions.SetDefaultExpectTimeout(180_000);
        var page = await _chromium.NewPageAsync(new() { JavaScriptEnabled = runsScripts });
        page.SetDefaultTimeout(180_000);
        var (errors, requests) = (Errors, Requests) = ([], []);
        page.Request += (_, request) => requests.Add(request.Url);
        page.PageError += (_, error) => errors.Add(error);
        page.Console += (_, message) =>
        {
            if (message.Type == "error")
                errors.Add(message.Text);
        };
        return page;
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        if (_chromium is not null)
            await _chromium.DisposeAsync();
        _playwright?.Dispose();
    }
}
