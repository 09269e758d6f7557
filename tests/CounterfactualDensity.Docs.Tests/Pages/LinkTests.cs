namespace CounterfactualDensity.Docs.Tests.Pages;

public sealed class LinkTests
{
    private const string Sample = """
        # The `run` command, and [its files](a.md)
        ## Limits
        ## Limits
        See [`b`](b.md#top "A title"), ![c](c.svg), <img src="d.png">, [the web](https://example.org) and `x[1](2)`.

        [e]: e.md

        ```sh
        # Not a heading, and [not](a-link.md)
        ```
        """;

    [Fact]
    public void Every_relative_link_and_anchor_resolves()
    {
        var links = DocPage
            .All.SelectMany(page => Links.RelativeIn(page.Read()), (page, target) => (Page: page, Target: target))
            .ToList();
        var broken = (
            from link in links
            let fault = Links.FaultOf(link.Page, link.Target)
            where fault is not null
            select $"{link.Page.Name} links to {link.Target}, and {fault}."
        ).ToList();

        Assert.NotEmpty(links);
        Assert.True(broken.Count == 0, string.Join('\n', broken));
    }

    [Fact]
    public void Links_are_found_in_each_form_and_never_in_code() =>
        Assert.Equal(["a.md", "b.md#top", "c.svg", "d.png", "e.md"], Links.RelativeIn(Sample));

    [Fact]
    public void Anchors_drop_punctuation_and_number_repeats() =>
        Assert.Equal(["the-run-command-and-its-files", "limits", "limits-1"], Links.AnchorsIn(Sample));

    [Theory]
    [InlineData("#cfdensity", null)]
    [InlineData("examples", null)]
    [InlineData("README.md#absent", "there is no such heading")]
    [InlineData("absent.md", "there is no such file")]
    public void A_broken_link_is_told_from_a_sound_one(string target, string? fault) =>
        Assert.Equal(fault, Links.FaultOf(DocPage.Readme, target));
}
