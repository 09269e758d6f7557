using System.Text.RegularExpressions;

namespace CounterfactualDensity.TestSupport;

/// <summary>A fenced block of a page.</summary>
/// <param name="Start">Where its text begins in the page.</param>
/// <param name="Comment">The HTML comment on the line above it, which a reader does not see.</param>
public sealed record CodeBlock(string Language, string Text, int Start, string? Comment);

/// <summary>The README or a page below docs. Pages are found by search, so that they may move.</summary>
/// <param name="Name">Its path from the repository's root, with forward slashes.</param>
public sealed partial record DocPage(string Name)
{
    public static IReadOnlyList<DocPage> All { get; } =
    [
        new("README.md"),
        .. Directory
            .EnumerateFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Repository.Root, path).Replace('\\', '/'))
            .Order(StringComparer.Ordinal)
            .Select(name => new DocPage(name)),
    ];

    public static DocPage Readme => All[0];

    public string FullPath => Repository.PathOf(Name);

    public static DocPage Named(string file) => All.Single(page => Path.GetFileName(page.Name) == file);

    /// <summary>The text with its fenced blocks blanked, so that all else keeps its position.</summary>
    public static string Prose(string markdown) => Fence().Replace(markdown, block => new string(' ', block.Length));

    public string Read() => File.ReadAllText(FullPath);

    public List<CodeBlock> Blocks() =>
        [
            .. Fence()
                .Matches(Read())
                .Select(match => new CodeBlock(
                    match.Groups["language"].Value,
                    match.Groups["text"].Value,
                    match.Groups["text"].Index,
                    match.Groups["comment"] is { Success: true } comment ? comment.Value : null
                )),
        ];

    /// <summary>The full path that a relative link on this page leads to.</summary>
    public string Resolve(string link) => Path.GetFullPath(link, Path.GetDirectoryName(FullPath)!);

    [GeneratedRegex(
        @"(^<!-- (?<comment>[^\n]*) -->\n)?^ *```(?<language>\w*)[^\n]*\n(?<text>.*?)^ *```$",
        RegexOptions.Multiline | RegexOptions.Singleline
    )]
    private static partial Regex Fence();
}
