using System.Text.RegularExpressions;

namespace CounterfactualDensity.Docs.Tests.Pages;

/// <summary>A page's links and anchors, as GitHub reads them.</summary>
internal static partial class Links
{
    /// <summary>The targets of links and images that stay inside the repository.</summary>
    public static IEnumerable<string> RelativeIn(string markdown) =>
        Link()
            .Matches(CodeSpan().Replace(DocPage.Prose(markdown), "code"))
            .Select(match => match.Groups["target"].Value)
            .Where(target => !Scheme().IsMatch(target));

    public static HashSet<string> AnchorsIn(string markdown)
    {
        var anchors = new HashSet<string>();
        foreach (Match heading in Heading().Matches(DocPage.Prose(markdown)))
        {
            var words = LinkAroundText().Replace(heading.Groups["title"].Value, "${text}");
            var slug = Punctuation().Replace(words.Trim().ToLowerInvariant(), "").Replace(' ', '-');
            var anchor = slug;
            for (var repeat = 1; anchors.Contains(anchor); repeat++)
                anchor = FormattableString.Invariant($"{slug}-{repeat}");
            anchors.Add(anchor);
        }

        return anchors;
    }

    /// <summary>Why a link on the page leads nowhere, or null if it resolves.</summary>
    public static string? FaultOf(DocPage page, string target)
    {
        var parts = Uri.UnescapeDataString(target).Split('#', 2);
        var path = parts[0].Length == 0 ? page.FullPath : page.Resolve(parts[0]);
        if (!Path.Exists(path))
            return "there is no such file";
        if (parts is not [_, var anchor] || Path.GetExtension(path) != ".md")
            return null;
        return AnchorsIn(File.ReadAllText(path)).Contains(anchor) ? null : "there is no such heading";
    }

    // In line, by reference, and in HTML.
    [GeneratedRegex(
        """\]\((?<target>[^)\s]+)[^)]*\)|^\[[^\]^]+\]: +(?<target>\S+)|\b(?:href|src)="(?<target>[^"]+)""",
        RegexOptions.Multiline
    )]
    private static partial Regex Link();

    [GeneratedRegex("`[^`\n]+`")]
    private static partial Regex CodeSpan();

    [GeneratedRegex("^[a-z]+:")]
    private static partial Regex Scheme();

    [GeneratedRegex("^#{1,6} (?<title>.+)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"\[(?<text>[^\]]*)\]\([^)]*\)")]
    private static partial Regex LinkAroundText();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex Punctuation();
}
