using System.Text.RegularExpressions;
using System.Xml.Linq;
using CounterfactualDensity.Docs.Tests.Pages;

namespace CounterfactualDensity.Docs.Tests.Tutorial;

/// <summary>Holds the README's opening and the tutorial to what their own commands give.</summary>
public sealed class TutorialTests(Walkthrough walk, Browser browser)
    : IClassFixture<Walkthrough>,
        IClassFixture<Browser>
{
    [SkippableFact]
    public async Task The_printed_output_is_the_real_one()
    {
        await walk.FollowAsync();
        if (Redrawing.IsOn)
            Redrawing.Replace(
                Walkthrough.Page,
                Excerpts().Select(pair => new Edit(pair.Shown.Start, pair.Shown.Text.Length, pair.Real))
            );

        Assert.NotEmpty(Excerpts());
        Assert.All(Excerpts(), pair =>
            Assert.True(
                pair.Real.Length > 0 && Excerpt.Agrees(pair.Shown.Text, pair.Real),
                $"The page shows\n{pair.Shown.Text}and the command prints\n{pair.Real}{Redrawing.Advice}"
            )
        );
    }

    [SkippableFact]
    public async Task The_quoted_numbers_are_the_real_ones()
    {
        await walk.FollowAsync();
        var quotes = new Quotes(walk.Folder);

        HoldTo(DocPage.Readme, quotes.OfReadme());
        var held = HoldTo(Walkthrough.Page, quotes.OfTutorial());

        // A number with decimals is a result, unless it is in code or in a link's target.
        var unheld = Regex
            .Matches(DocPage.Prose(Walkthrough.Page.Read()), @"`[^`]*`|\]\([^)]*\)|(?<number>−?\d+\.\d+)")
            .Select(match => match.Groups["number"])
            .Where(number => number.Success && !held.Exists(quoted => quoted.Start == number.Index));
        Assert.Empty(unheld.Select(number => number.Value));
    }

    [SkippableFact]
    public async Task What_the_page_says_in_words_is_so()
    {
        await walk.FollowAsync();

        Assert.All(new Quotes(walk.Folder).WithTruth(), row =>
            Assert.InRange(row.Truth, row.Estimate.Lower, row.Estimate.Upper)
        );
        Assert.InRange(new Estimates(walk.Folder["results"]).PValueOf("heterogeneity_test"), 0, 0.001);
        Assert.DoesNotContain("CAUTION", walk.ReadmeOutput);
        Assert.Contains(walk.ReadmeOutput, walk.Outputs);
    }

    [SkippableFact]
    public async Task The_figures_are_those_of_the_reports()
    {
        await browser.StartAsync();
        await walk.FollowAsync();
        var shown = new[] { DocPage.Readme, Walkthrough.Page }
            .SelectMany(page => Links.RelativeIn(page.Read()).Select(page.Resolve))
            .Where(path => Path.GetExtension(path) == ".svg");
        Assert.Equal(Figure.All.Select(figure => figure.FullPath).Order(), shown.Distinct().Order());

        foreach (var figure in Figure.All)
        {
            var drawn = await figure.DrawAsync(browser, walk.Folder);
            if (Redrawing.IsOn)
                await File.WriteAllTextAsync(figure.FullPath, drawn.ToString().ReplaceLineEndings("\n") + "\n");

            var saved = FigureOutline.Of(XElement.Load(figure.FullPath));
            Assert.NotEmpty(saved.Extents);
            Assert.True(saved.Agrees(FigureOutline.Of(drawn)), $"{figure.File} differs. {Redrawing.Advice}");
        }
    }

    [SkippableFact]
    public async Task The_local_cluster_gives_the_same_estimates()
    {
        Skip.IfNot(await LocalServices.AreNativeAsync(), "The local cluster needs a native RabbitMQ and Azurite.");
        await walk.FollowAsync();
        walk.Folder.Copy("deploy/local-cluster.sh");
        walk.Folder.Copy("deploy/local-services.sh");
        var blocks = Walkthrough.Page.Blocks().SkipWhile(block => !Walkthrough.StartsCluster(block)).ToList();
        // The page's port may be taken on this machine.
        var port = Ports.Free(5);

        using var cluster = walk.Folder.Start("bash", "-c", $"exec {blocks[0].Text.Trim()} --port {port}");
        await Wait.UntilAsync("it is ready", () => cluster.Output.Length > 0 || cluster.Process.HasExited);
        if (cluster.Process.HasExited)
        {
            // This skips the test where the services do not start at all. Otherwise the fault is the script's.
            await using var services = await ClusterServices.StartAsync();
            Assert.Fail(cluster.Error);
        }

        foreach (var block in blocks.Skip(1))
            await walk.Folder.TypeAsync(block.Text.Replace(":8080", $":{port}", StringComparison.Ordinal));
        await cluster.TerminateAsync();

        Assert.Equal(0, (await cluster.FinishAsync()).ExitCode);
        Assert.Equal(
            await File.ReadAllBytesAsync(walk.Folder["results/results.json"]),
            await File.ReadAllBytesAsync(walk.Folder["cluster/results.json"])
        );
    }

    private static List<QuotedNumber> HoldTo(DocPage page, Quote[] quotes)
    {
        List<QuotedNumber> Find() => [.. quotes.SelectMany(quote => quote.FindIn(page.Read()))];
        if (Redrawing.IsOn)
            Redrawing.Replace(
                page,
                Find().Select(own => new Edit(own.Start, own.Written.Text.Length, own.Written.Rewritten(own.Real)))
            );

        var numbers = Find();
        Assert.All(numbers, number =>
            Assert.True(number.Written.Agrees(number.Real), $"{page.Name} is out of date. {Redrawing.Advice}")
        );
        return numbers;
    }

    private List<(CodeBlock Shown, string Real)> Excerpts()
    {
        var blocks = Walkthrough.Page.Blocks().FindAll(block => block.Language == "text");
        Assert.Equal(blocks.Count, walk.Outputs.Count);
        return [.. blocks.Zip(walk.Outputs, (block, output) => (block, Excerpt.Of(output, block)))];
    }
}
