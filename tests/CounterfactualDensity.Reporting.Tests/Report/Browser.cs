using System.ComponentModel;
using Microsoft.Playwright;

namespace CounterfactualDensity.TestSupport;

/// <summary>
/// The Chromium on the PATH, headless, started when a test first asks for a page. It can resolve no host name.
/// </summary>
public sealed class Browser : IAsyncLifetime
{
    private readonly Lazy<Task<IBrowser>> _chromium;
    private IPlaywright? _playwright;

    public Browser() => _chromium = new(LaunchAsync);

    /// <summary>
    /// What the current page's console and script complained of, breaches of its content security policy included.
    /// </summary>
    public List<string> Errors { get; private set; } = [];

    /// <summary>The address of every request of the current page.</summary>
    public List<string> Requests { get; private set; } = [];

    /// <summary>Whether the page can be read without scrolling sideways.</summary>
    public static Task<bool> FitsWidthAsync(IPage page) =>
        page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth");

    /// <summary>Where no Chromium starts, it throws <see cref="OptionalTools.Unavailable"/>.</summary>
    public Task StartAsync() => _chromium.Value;

    public async Task<IPage> NewPageAsync(bool runsScripts = true)
    {
        var chromium = await _chromium.Value;
        foreach (var earlier in chromium.Contexts.ToList())
            await earlier.CloseAsync();

        // The limits only turn a hang into a failure.
        Assertions.SetDefaultExpectTimeout(180_000);
        var page = await chromium.NewPageAsync(new() { JavaScriptEnabled = runsScripts });
        page.SetDefaultTimeout(180_000);
        Errors = [];
        Requests = [];
        // An earlier page must not add to the lists of a later one.
        var errors = Errors;
        var requests = Requests;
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
        if (_chromium is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
            await (await _chromium.Value).DisposeAsync();
        _playwright?.Dispose();
    }

    private static IEnumerable<string> Executables() =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .SelectMany(folder => new[] { "chromium", "chromium-browser" }.Select(name => Path.Combine(folder, name)))
            .Where(File.Exists)
            .DistinctBy(Path.GetFileName);

    // Launching is the probe: on Ubuntu, chromium-browser may be a script that only says how to install it.
    private async Task<IBrowser> LaunchAsync()
    {
        var fault = "There is none on the PATH.";
        foreach (var executable in Executables())
        {
            try
            {
                _playwright ??= await Playwright.CreateAsync();
                return await _playwright.Chromium.LaunchAsync(
                    new()
                    {
                        ExecutablePath = executable,
                        Args = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-gpu"],
                    }
                );
            }
            catch (Exception error) when (error is PlaywrightException or TimeoutException or Win32Exception)
            {
                fault = $"{executable} does not start: {error.Message}";
            }
        }

        throw OptionalTools.Unavailable($"This test needs Chromium. {fault}");
    }
}
