using System.Net;
using System.Text.RegularExpressions;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using Microsoft.Playwright;
using static CounterfactualDensity.Distributed.Tests.Dashboard.DashboardCluster;
using static Microsoft.Playwright.Assertions;

namespace CounterfactualDensity.Distributed.Tests.Dashboard;

/// <summary>Chromium against a real cluster. Every button and link is worked by keyboard.</summary>
public sealed class DashboardTests(Browser browser, DashboardCluster shared)
    : IClassFixture<Browser>,
        IClassFixture<DashboardCluster>
{
    private TestCluster _cluster = null!;
    private IPage _page = null!;

    [SkippableFact]
    public async Task An_analyst_signs_in_submits_cancels_follows_a_run_and_reads_its_report()
    {
        const string Name = "Trial <img src=x> & co";
        await OpenAsync("");
        await SignInAsync("not-the-key-\u20ac-at-all");
        await Expect(_page.Locator("form .alert")).ToHaveTextAsync("The coordinator does not accept that key.");
        await LookAsync("sign-in");
        await SignInAsync(TestCluster.Key);
        await PressAsync(AriaRole.Link, "Submit");

        await _page.GetByLabel("Study", new() { Exact = true }).FillAsync(Study(Name, "cohort.csv", "flods: 3"));
        await _page.GetByLabel("Data file").SetInputFilesAsync(shared.Export("upload.csv", rows: 400, effect: 2));
        await PressAsync(AriaRole.Button, "Run now");
        await Expect(_page.Locator("form .alert")).ToContainTextAsync("flods");
        await LookAsync("submit");
        await _page
            .GetByLabel("Study file")
            .SetInputFilesAsync(shared.Folder.Write("study.yaml", Study(Name, "cohort.csv")));
        await Expect(_page.Locator("textarea")).Not.ToHaveValueAsync(new Regex("flods"));
        await PressAsync(AriaRole.Button, "Run now");

        // No worker is attached, so the run waits to be cancelled. The focus outlasts the page's updates.
        await Role(AriaRole.Button, "Cancel run").FocusAsync();
        await Expect(_page.Locator("#notice")).ToContainTextAsync("worker");
        await Expect(_page.Locator("h1")).ToHaveTextAsync(Name);
        await LookAsync("run-waiting");
        await _page.Keyboard.PressAsync("Enter");
        await Expect(Role(AriaRole.Button, "Keep it")).ToBeFocusedAsync();
        await LookAsync("cancel");
        await _page.Keyboard.PressAsync("Escape");
        await Expect(Role(AriaRole.Button, "Cancel run")).ToBeFocusedAsync();
        Assert.False((await _cluster.Client.StatusAsync(ShownRun(), default)).HasEnded);
        await ConfirmAsync("Cancel run");
        await Expect(_page.GetByRole(AriaRole.Status)).ToHaveTextAsync("cancelled");
        Assert.Equal(RunState.Cancelled, (await _cluster.Client.StatusAsync(ShownRun(), default)).State);
        Assert.Single(browser.Requests, address =>
            address.EndsWith("/uploads?name=upload.csv", StringComparison.Ordinal)
        );

        // The form has kept the study, but not the data.
        await PressAsync(AriaRole.Link, "Submit");
        await Expect(_page.GetByLabel("Data file")).ToHaveValueAsync("");
        await _page.GetByLabel("Data file").SetInputFilesAsync(shared.Folder["upload.csv"]);
        await PressAsync(AriaRole.Button, "Run now");
        await Expect(_page.Locator(".tasks tbody tr")).ToContainTextAsync(["0 of 1"]);
        _cluster.StartWorker();
        await Expect(_page.GetByRole(AriaRole.Status)).ToHaveTextAsync("finished");
        var run = await _cluster.Client.StatusAsync(ShownRun(), default);
        await Expect(_page.Locator(".tasks td:nth-child(3)"))
            .ToHaveTextAsync(run.Progress.Select(kind => $"{kind.Total} of {kind.Total}"));
        await LookAsync("run");
        var estimates = (await _cluster.Client.FilesAsync(run, default)).Single(file => file.Name == "estimates.csv");
        Assert.Equal(estimates.Content, await DownloadAsync(Role(AriaRole.Button, estimates.Name)));

        await ReadReportAsync(Name);
        await SeeFailureAsync();
        await PressAsync(AriaRole.Link, "Runs");
        await Expect(_page.Locator($"#run-{run.Id}")).ToContainTextAsync(Name + " finished");
        await LookAsync("runs");
        await PressAsync(AriaRole.Button, "Sign out");
        await Expect(_page.GetByLabel("API key")).ToBeFocusedAsync();
        Assert.Equal(
            "0 0 ",
            await _page.EvaluateAsync<string>("`${sessionStorage.length} ${localStorage.length} ${document.cookie}`")
        );
        AssertNothingStrayed();
    }

    [SkippableFact]
    public async Task A_page_that_arrives_late_leaves_the_focus_where_the_analyst_has_moved_it()
    {
        await OpenAsync("");
        var hasMoved = new TaskCompletionSource();
        await _page.RouteAsync("**/dashboard/pages/runs", async route =>
        {
            await hasMoved.Task;
            await route.ContinueAsync();
        });
        await SignInAsync(TestCluster.Key);
        await Role(AriaRole.Link, "Submit").FocusAsync();
        hasMoved.SetResult();

        await Expect(_page.Locator("h1")).ToHaveTextAsync("Runs");
        await Expect(Role(AriaRole.Link, "Submit")).ToBeFocusedAsync();
        await _page.Keyboard.PressAsync("Enter");
        await Expect(Role(AriaRole.Heading, "Submit a study")).ToBeFocusedAsync();
    }

    [SkippableFact]
    public async Task A_schedule_shows_its_history_and_plots_each_effect()
    {
        await OpenAsync("#/submit");
        _cluster.StartWorker();
        await SignInAsync(TestCluster.Key);
        var data = shared.Export("registry.csv", rows: 400, effect: 0);
        await _page
            .Locator("textarea")
            .FillAsync(
                Study("registry", data, "subgroups: [{column: x, breaks: [0.5]}]\nschedule: {cron: '*/3 * * * * *'}")
            );
        await _page.Locator("summary").PressAsync("Enter");
        await PressAsync(AriaRole.Button, "Add schedule");
        await Expect(_page.Locator("#entry-1")).ToContainTextAsync("400 rows.");

        await PressAsync(AriaRole.Button, "Pause");
        await Expect(_page.Locator("#next")).ToHaveTextAsync("paused");
        await Expect(_page.Locator("#latest mark")).ToHaveTextAsync("finished");
        shared.Export("registry.csv", rows: 440, effect: 5);
        await PressAsync(AriaRole.Button, "Run now");
        await Expect(_page.Locator("#shifts li")).ToContainTextAsync(["y: Most of its values"]);
        await Expect(_page.Locator("#headlines tr", new() { HasText = "y: Mean" }).First)
            .ToContainTextAsync("now significant");
        Assert.Equal("changes", await _page.Locator("section").First.GetAttributeAsync("id"));
        Assert.DoesNotContain("coefficient", await _page.Locator("#changes").TextContentAsync());
        await LookAsync("schedule-shifted");
        await ConfirmAsync("Accept the data");
        await Expect(_page.Locator("#shifts")).ToContainTextAsync("That has been accepted.");
        await PressAsync(AriaRole.Button, "Resume");
        await Expect(Role(AriaRole.Button, "Pause")).ToBeVisibleAsync();

        var changed = _page.Locator("#history li", new() { HasText = "440 rows (+40)" });
        await changed.Locator("summary").PressAsync("Enter");
        var moved = changed.GetByText(new Regex(@"^y, all, mean difference, 1 vs 0: .* -> [45]\."));
        var entries = await _page.Locator("#history .rows > li").CountAsync();
        await Expect(_page.Locator($"#entry-{entries + 1}")).ToBeVisibleAsync();
        await Expect(moved).ToBeVisibleAsync();
        await Expect(changed.Locator("summary")).ToBeFocusedAsync();

        // The effect rose, so the last dot stands above the first.
        var mean = _page.Locator("figure", new() { HasText = "Mean, 1 vs 0" });
        var heights = await mean.Locator(".plot circle")
            .EvaluateAllAsync<double[]>("dots => dots.map(dot => 100 - parseFloat(dot.getAttribute('cy')))");
        Assert.True(heights[^1] > heights[0] + 50);
        var everyone = await mean.Locator(".note").TextContentAsync();
        await _page.GetByLabel("Outcome and subgroup").PressAsync("ArrowDown");
        await Expect(mean.Locator(".note")).Not.ToHaveTextAsync(everyone!);
        await LookAsync("schedule");

        // A link within a report moves the frame alone.
        await changed.GetByRole(AriaRole.Link, new() { Name = "Report" }).PressAsync("Enter");
        await _page.FrameLocator("iframe").Locator("table.grid a").Last.PressAsync("Enter");
        await Expect(_page.FrameLocator("iframe").Locator(".analysis:target h2")).ToBeInViewportAsync();

        await PressAsync(AriaRole.Link, "Schedules");
        await Expect(_page.Locator("#schedule-registry")).ToContainTextAsync("Next");
        await LookAsync("schedules");
        await PressAsync(AriaRole.Link, "registry");
        await ConfirmAsync("Remove schedule");
        await Expect(_page.Locator("h1")).ToHaveTextAsync("Schedules");
        Assert.DoesNotContain(await _cluster.Client.SchedulesAsync(default), schedule => schedule.Name == "registry");
        AssertNothingStrayed();
    }

    [SkippableFact]
    public async Task The_read_only_key_views_and_cannot_write()
    {
        _cluster = await shared.StartAsync(browser);
        _cluster.KillWorkers();
        var study = new Submission(
            Study("viewed", shared.Export("viewed.csv", rows: 100, effect: 0), "schedule: {cron: '0 0 29 2 *'}")
        );
        var run = await _cluster.Client.SubmitAsync(study, default);
        await _cluster.Client.SendAsync<System.Text.Json.JsonElement>(HttpMethod.Post, "schedules", study, default);
        await OpenAsync($"#/runs/{run.Id}");
        await SignInAsync(TestCluster.ReadOnlyKey);

        foreach (
            var (address, heading) in new[]
            {
                ($"runs/{run.Id}", "viewed"),
                ("submit", "Submit a study"),
                ("schedules/viewed", "viewed"),
            }
        )
        {
            await _page.GotoAsync($"{_cluster.Url}/#/{address}");
            await Expect(_page.Locator("h1")).ToHaveTextAsync(heading);
            await Expect(_page.GetByRole(AriaRole.Button)).ToHaveTextAsync(["Sign out"]);
        }

        await LookAsync("read-only");

        // Hiding the buttons is a courtesy. With them back, it is the coordinator that refuses.
        foreach (
            var (address, button) in new[]
            {
                ($"runs/{run.Id}", "Cancel run"),
                ("schedules/viewed", "Remove schedule"),
                ("submit", "Run now"),
            }
        )
        {
            await _page.GotoAsync($"{_cluster.Url}/#/{address}");
            await _page.EvaluateAsync("document.body.classList.add('may-write')");
            if (address == "submit")
                await _page.Locator("textarea").FillAsync(study.Study);
            await (address == "submit" ? PressAsync(AriaRole.Button, button) : ConfirmAsync(button));
            await Expect(_page.GetByText("This key is read-only.", new() { Exact = true })).ToBeVisibleAsync();
        }

        Assert.False(
            Assert.Single(await _cluster.Client.ListAsync(500, default), listed => listed.Name == "viewed").HasEnded
        );
        Assert.Contains(await _cluster.Client.SchedulesAsync(default), schedule => schedule.Name == "viewed");
        await _cluster.Client.CancelAsync(run.Id, default);

        using var keyless = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        foreach (var page in new[] { "runs", $"runs/{run.Id}", "schedules", "schedules/viewed" })
        {
            Assert.Equal(
                HttpStatusCode.Unauthorized,
                (await keyless.GetAsync(new Uri($"{_cluster.Url}/dashboard/pages/{page}"))).StatusCode
            );
        }

        await SeeOutageAsync();
        AssertNothingStrayed();
    }

    [SkippableFact]
    public async Task A_team_sees_its_uploads_and_deletes_a_run_and_then_the_data()
    {
        const string Name = "heart <b>& co.csv";
        await OpenAsync("#/submit");
        await SignInAsync(TestKeys.Writer.Key());
        await Expect(_page.Locator("#who")).ToHaveTextAsync("will, team heart");
        await _page.GetByLabel("Study", new() { Exact = true }).FillAsync(Study("heart", "cohort.csv"));
        var data = File.ReadAllBytes(shared.Export("heart.csv", rows: 300, effect: 1));
        await _page
            .GetByLabel("Data file")
            .SetInputFilesAsync(
                new FilePayload
                {
                    Name = Name,
                    MimeType = "text/csv",
                    Buffer = data,
                }
            );
        await PressAsync(AriaRole.Button, "Run now");
        await Expect(Role(AriaRole.Button, "Cancel run")).ToBeVisibleAsync();
        await PressAsync(AriaRole.Link, "Uploads");
        await Expect(_page.Locator("#uploads li")).ToContainTextAsync([Name]);
        await Expect(Role(AriaRole.Button, "Delete")).ToHaveCountAsync(0);

        _cluster.StartWorker();
        await PressAsync(AriaRole.Link, "Latest run");
        await Expect(_page.GetByRole(AriaRole.Status)).ToHaveTextAsync("finished");
        await RunAgainAndFilterAsync();
        await ConfirmAsync("Delete run");
        await Expect(_page.Locator("#none")).ToContainTextAsync("There are no runs");
        await PressAsync(AriaRole.Link, "Uploads");
        await Expect(_page.Locator("#uploads li")).ToContainTextAsync(["used by no run"]);
        await LookAsync("uploads");
        await ConfirmAsync("Delete");

        await Expect(_page.Locator("#none")).ToHaveTextAsync("There are no uploads.");
        Assert.False(_cluster.Store.Exists($"uploads/{Data.DataFile.Hash(shared.Folder["heart.csv"])}"));
        AssertNothingStrayed();
    }

    private static async Task<byte[]> DownloadAsync(ILocator button) =>
        await File.ReadAllBytesAsync(
            await (await button.Page.RunAndWaitForDownloadAsync(() => button.PressAsync("Enter"))).PathAsync()
        );

    /// <summary>It leaves the page on the run that it started from, and deletes the second.</summary>
    private async Task RunAgainAndFilterAsync()
    {
        var first = ShownRun();
        await _page.Locator("#study-text summary").PressAsync("Enter");
        await Expect(_page.Locator("#study-text code")).ToContainTextAsync("\"minimum_cell\": 5");
        await LookAsync("run-study");
        await PressAsync(AriaRole.Button, "Run again");
        await Expect(_page.Locator("main .note").First).Not.ToContainTextAsync(first);
        await Expect(_page.GetByRole(AriaRole.Status)).ToHaveTextAsync("finished");
        await ConfirmAsync("Delete run");
        await Expect(_page.Locator("#runs li")).ToHaveCountAsync(1);

        await _page.GetByLabel("Owner").FillAsync("nobody <b>");
        await _page.Keyboard.PressAsync("Enter");
        await Expect(_page.Locator("#none")).ToContainTextAsync("No run matches");
        await _page.GetByLabel("Owner").FillAsync("will");
        await _page.Keyboard.PressAsync("Enter");
        await Expect(_page.Locator("#runs li")).ToHaveCountAsync(1);
        await LookAsync("runs-filtered");
        await PressAsync(AriaRole.Link, "heart");
        await Expect(_page.Locator("main .note").First).ToContainTextAsync(first);
    }

    private async Task ReadReportAsync(string name)
    {
        await PressAsync(AriaRole.Link, "Open report");
        var report = _page.FrameLocator("iframe");
        await Expect(report.Locator("h1")).ToHaveTextAsync(name);
        await LookAsync("report");
        // The report's own script adds this button.
        Assert.StartsWith(
            "<svg",
            System.Text.Encoding.UTF8.GetString(await DownloadAsync(report.Locator("button.save").First))
        );
        Assert.Equal("null", await report.Locator("body").EvaluateAsync<string>("() => origin"));
    }

    private async Task SeeFailureAsync()
    {
        var run = await _cluster.Client.SubmitAsync(
            new Submission(Study("no outcome", shared.Folder.Write("short.csv", "x,arm\n1,0\n"))),
            default
        );
        await _page.GotoAsync($"{_cluster.Url}/#/runs/{run.Id}");
        await Expect(_page.Locator("#failures")).ToContainTextAsync((await _cluster.EndOfAsync(run.Id)).Reason!);
        await LookAsync("run-failed");
    }

    private async Task SeeOutageAsync()
    {
        await _page.GotoAsync($"{_cluster.Url}/#/runs/none");
        await Expect(_page.Locator("#trouble")).ToHaveTextAsync("There is no run with that id.");
        await _page.Context.SetOfflineAsync(true);
        await PressAsync(AriaRole.Link, "Runs");
        await Expect(_page.Locator("#trouble")).ToContainTextAsync("The coordinator cannot be reached.");
        await _page.Context.SetOfflineAsync(false);
        await Expect(_page.Locator("h1")).ToHaveTextAsync("Runs");
        await Expect(_page.Locator("#trouble")).ToBeEmptyAsync();
    }

    private async Task OpenAsync(string address)
    {
        _cluster = await shared.StartAsync(browser);
        _cluster.KillWorkers();
        _page = await browser.NewPageAsync();
        await _page.GotoAsync($"{_cluster.Url}/{address}");
    }

    private async Task SignInAsync(string key)
    {
        await Expect(_page.GetByLabel("API key")).ToBeFocusedAsync();
        await _page.Keyboard.InsertTextAsync(key);
        await _page.Keyboard.PressAsync("Enter");
    }

    private ILocator Role(AriaRole role, string name) => _page.GetByRole(role, new() { Name = name, Exact = true });

    private async Task PressAsync(AriaRole role, string name) => await Role(role, name).PressAsync("Enter");

    private async Task ConfirmAsync(string button)
    {
        await PressAsync(AriaRole.Button, button);
        await _page.Keyboard.PressAsync("Tab");
        await _page.Keyboard.PressAsync("Enter");
    }

    private string ShownRun() => _page.Url.Split('/')[^1];

    /// <summary>With CFDENSITY_TEST_SCREENSHOTS set to a folder, it also saves a picture at each width.</summary>
    private async Task LookAsync(string name)
    {
        foreach (var (device, width) in new[] { ("phone", 360), ("desktop", 1280) })
        {
            await _page.SetViewportSizeAsync(width, 720);
            Assert.True(await Browser.FitsWidthAsync(_page), $"{name} is wider than a {device}.");
            if (Environment.GetEnvironmentVariable("CFDENSITY_TEST_SCREENSHOTS") is { Length: > 0 } folder)
            {
                await _page.ScreenshotAsync(
                    new() { Path = Path.Combine(folder, $"dashboard-{name}-{device}.png"), FullPage = true }
                );
            }
        }
    }

    /// <summary>The browser logs each refusal that the tests ask for as a resource that failed to load.</summary>
    private void AssertNothingStrayed()
    {
        Assert.DoesNotContain(browser.Errors, error =>
            !error.StartsWith("Failed to load resource", StringComparison.Ordinal)
        );
        Assert.All(browser.Requests, address => Assert.StartsWith(_cluster.Url, address));
        Assert.DoesNotContain(browser.Requests, address => address.Contains("a-key-", StringComparison.Ordinal));
    }
}
